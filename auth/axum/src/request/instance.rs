//! The installation's id, which goes in cookie names, since browsers share cookies between the ports of a host.

use picket_base::{db::Db, random};

use crate::{credentials::token::TokenHash, db::Values, error::Result};

const ID: &str = "instance_id";
const FORMER_ID: &str = "former_instance_id";
const DATABASE_IDENTITY: &str = "instance_home";

pub struct Instance {
    pub id: String,
    /// The id from before the database was moved or copied. The two cases cannot be told apart.
    pub former_id: Option<String>,
}

impl Instance {
    pub async fn of(db: &Db) -> Result<Self> {
        let id = db.value_or_insert(ID, &hex::encode(random::bytes::<4>())).await?;
        let database_identity = database_identity(db).await?;
        if db.value_or_insert(DATABASE_IDENTITY, &database_identity).await? == database_identity {
            return Ok(Self { id, former_id: db.value(FORMER_ID).await? });
        }
        // Not random, so that replicas which start together agree.
        let seed = db.value_or_insert("instance_seed", &id).await?;
        let new_id = TokenHash::of(&format!("{seed} {database_identity}")).as_str()[..8].to_owned();
        if new_id != id {
            db.set_value(FORMER_ID, &id).await?;
            db.set_value(ID, &new_id).await?;
        }
        db.set_value(DATABASE_IDENTITY, &database_identity).await?;
        Ok(Self { id: new_id, former_id: db.value(FORMER_ID).await? })
    }
}

/// Returns a value that changes when the database is copied: PostgreSQL's oid, or the SQLite file's inode.
async fn database_identity(db: &Db) -> Result<String> {
    if db.is_postgres() {
        let sql = "SELECT oid::text FROM pg_database WHERE datname = current_database()";
        return Ok(sqlx::query_scalar(sql).fetch_one(db.reader()).await?);
    }
    let sql = "SELECT file FROM pragma_database_list WHERE name = 'main'";
    let file: String = sqlx::query_scalar(sql).fetch_one(db.reader()).await?;
    // Two containers see their own copies at one path.
    #[cfg(unix)]
    if let Ok(metadata) = std::fs::metadata(&file) {
        return Ok(std::os::unix::fs::MetadataExt::ino(&metadata).to_string());
    }
    Ok(file)
}

//! The library's database: where it is, and its schema. `picket-auth` keeps tables of its own there.

mod integrity;
mod migrations;

use std::{
    fs::DirBuilder,
    path::{Path, PathBuf},
};

use anyhow::Context;
use picket_api::auth::Secret;
pub use picket_base::db::{Db, Row, Value};

pub use self::integrity::find_damage;

const FILE_NAME: &str = "picket.db";

pub enum Location {
    /// A file in this folder.
    Sqlite(PathBuf),
    /// A URL.
    Postgres(Secret),
}

impl Location {
    /// False only where it is certain that no Picket has been there.
    pub fn may_exist(&self) -> bool {
        match self {
            Self::Sqlite(folder) => folder.join(FILE_NAME).exists(),
            Self::Postgres(_) => true,
        }
    }
}

/// Brings the schema up to date. For SQLite, it creates the folder and the file if need be.
pub async fn open(location: &Location) -> anyhow::Result<Db> {
    let migrated = async |db: anyhow::Result<Db>, dialect| {
        let db = db?;
        db.migrate(&migrations::of(dialect)?, "Picket").await.map(|()| db)
    };
    match location {
        Location::Sqlite(folder) => {
            create_private_dir(folder)?;
            let file = std::path::absolute(folder)?.join(FILE_NAME);
            let db = migrated(Db::open_sqlite(&file).await, "sqlite").await;
            db.with_context(|| format!("cannot open the database {}", file.display()))
        }
        Location::Postgres(url) => {
            let db = migrated(Db::open_postgres(url.expose()).await, "postgres").await;
            db.context("cannot open the database at DATABASE_URL")
        }
    }
}

#[cfg(test)]
pub async fn temporary() -> (Db, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (open(&Location::Sqlite(folder.path().to_owned())).await.unwrap(), folder)
}

/// Only its owner may enter a new data folder: it holds private pictures and password hashes.
pub fn create_private_dir(path: &Path) -> anyhow::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder
        .recursive(true)
        .create(path)
        .with_context(|| format!("cannot create the folder {}", path.display()))
}

#[cfg(test)]
mod tests {
    use picket_auth::{Database, Settings};

    use super::*;

    /// The crate's later migrations must find the same in both.
    #[tokio::test]
    async fn the_tables_that_were_handed_over_are_those_that_the_sign_in_crate_makes() {
        let describe = async |db: Db| -> Vec<String> {
            let database = Database::from_pools(db.reader().clone(), db.writer().clone()).await.unwrap();
            Settings::read(picket_api::auth::app(), |_| None).database(database).host().await.unwrap();
            let parts =
                "WITH t AS (SELECT name FROM sqlite_schema WHERE type = 'table' AND name LIKE 'auth%')
                 SELECT concat_ws(' ', t.name, c.name, c.type, c.\"notnull\", c.dflt_value, c.pk)
                   FROM t, pragma_table_info(t.name) AS c
                 UNION SELECT concat_ws(' ', t.name, k.\"from\", k.\"table\", k.on_delete)
                   FROM t, pragma_foreign_key_list(t.name) AS k
                 UNION SELECT concat_ws(' ', t.name, i.name, i.\"unique\", c.seqno, c.name)
                   FROM t, pragma_index_list(t.name) AS i, pragma_index_info(i.name) AS c
                 ORDER BY 1";
            sqlx::query_scalar(parts).fetch_all(db.reader()).await.unwrap()
        };
        let (ours, folder) = temporary().await;
        let fresh = describe(Db::open_sqlite(&folder.path().join("fresh.db")).await.unwrap()).await;
        assert!(fresh.iter().any(|part| part.starts_with("auth_users username")));
        assert_eq!(describe(ours).await, fresh);
    }
}

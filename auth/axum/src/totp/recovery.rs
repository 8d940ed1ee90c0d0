//! Recovery codes, for when the phone is lost. At 125 random bits each, a plain hash protects them.

use picket_auth_types::auth::Secret;
use picket_auth_types::fill;
use picket_auth_types::security::RecoveryCodes;
use picket_base::db::Db;
use picket_base::random;
use sqlx::AnyConnection;

use crate::error::Result;
use crate::credentials::token::TokenHash;

const HOW_MANY: usize = 10;

pub async fn replace(connection: &mut AnyConnection, user_id: &str) -> Result<RecoveryCodes> {
    sqlx::query("DELETE FROM auth_recovery_codes WHERE user_id = $1")
        .bind(user_id)
        .execute(&mut *connection)
        .await?;
    let codes: Vec<Secret> = (0..HOW_MANY).map(|_| random::typeable(5).into()).collect();
    for code in &codes {
        let insert = sqlx::query("INSERT INTO auth_recovery_codes (user_id, code_hash) VALUES ($1, $2)");
        insert.bind(user_id).bind(hash(code).as_str()).execute(&mut *connection).await?;
    }
    Ok(fill!(RecoveryCodes { codes }))
}

pub async fn use_up(db: &Db, user_id: &str, code: &Secret) -> Result<bool> {
    let delete = sqlx::query("DELETE FROM auth_recovery_codes WHERE user_id = $1 AND code_hash = $2");
    Ok(delete.bind(user_id).bind(hash(code).as_str()).execute(db.writer()).await?.rows_affected() == 1)
}

pub async fn count(db: &Db, user_id: &str) -> Result<u32> {
    let query = sqlx::query_scalar::<_, i64>("SELECT COUNT(*) FROM auth_recovery_codes WHERE user_id = $1");
    Ok(query.bind(user_id).fetch_one(db.reader()).await? as u32)
}

/// Letter case, dashes and spaces do not matter in something copied from paper.
fn hash(code: &Secret) -> TokenHash {
    TokenHash::of(&code.expose().to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), ""))
}

//! A key-value table for small values that belong to this installation.

use picket_base::db::Db;
use sqlx::AnyConnection;

use crate::error::Result;

pub trait Values {
    async fn value(&self, name: &str) -> Result<Option<String>>;

    async fn set_value(&self, name: &str, value: &str) -> Result<()>;

    /// Stores `first` unless there is a value already, and returns the stored value.
    async fn value_or_insert(&self, name: &str, first: &str) -> Result<String>;
}

/// The only value in this table that is included in backups.
pub const ACCESS_KEY_HASH: &str = "access_key_hash";

impl Values for Db {
    async fn value(&self, name: &str) -> Result<Option<String>> {
        let query = sqlx::query_scalar("SELECT value FROM auth_values WHERE name = $1");
        Ok(query.bind(name).fetch_optional(self.reader()).await?)
    }

    async fn set_value(&self, name: &str, value: &str) -> Result<()> {
        set_value(&mut *self.writer().acquire().await?, name, value).await
    }

    async fn value_or_insert(&self, name: &str, first: &str) -> Result<String> {
        let insert = "INSERT INTO auth_values (name, value) VALUES ($1, $2) ON CONFLICT (name) DO NOTHING";
        sqlx::query(insert).bind(name).bind(first).execute(self.writer()).await?;
        Ok(self.value(name).await?.unwrap_or_else(|| first.to_owned()))
    }
}

/// Sets a value as part of a transaction.
pub async fn set_value(db: &mut AnyConnection, name: &str, value: &str) -> Result<()> {
    let upsert = sqlx::query(
        "INSERT INTO auth_values (name, value) VALUES ($1, $2)
         ON CONFLICT (name) DO UPDATE SET value = excluded.value",
    );
    Ok(upsert.bind(name).bind(value).execute(db).await.map(drop)?)
}

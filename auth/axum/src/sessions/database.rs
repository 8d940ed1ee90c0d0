//! Sessions in the database, so that nothing else need be installed.

use async_trait::async_trait;
use picket_base::db::Db;
use sqlx::AnyConnection;

use super::{session::Session, store::Backend};
use crate::{credentials::token::TokenHash, error::Result};

/// A stored flag that is set from an upgrade until the sessions that were only in Redis have been given rows.
const REDIS_UNLISTED: &str = "redis_sessions_unlisted";

pub struct DatabaseStore(pub Db);

/// Access to the rows themselves. A row whose session is in Redis has an empty `record`.
impl DatabaseStore {
    pub(super) async fn add_row(&self, token: &TokenHash, session: &Session, record: &str) -> Result<()> {
        let mut transaction = self.0.begin().await?;
        // Each sign-in clears out the expired, so the table needs no timer to stay small.
        let sweep = sqlx::query("DELETE FROM auth_sessions WHERE expires_at <= $1").bind(session.created_at);
        sweep.execute(&mut *transaction).await?;
        add_row(&mut transaction, token, session, record).await?;
        Ok(transaction.commit().await?)
    }

    pub(super) async fn update_row(&self, token: &TokenHash, session: &Session, record: &str) -> Result<()> {
        let update =
            sqlx::query("UPDATE auth_sessions SET expires_at = $1, record = $2 WHERE token_hash = $3");
        update.bind(session.expires_at).bind(record).bind(token.as_str()).execute(self.0.writer()).await?;
        Ok(())
    }

    pub(super) async fn row(&self, token: &TokenHash) -> Result<Option<String>> {
        let sql = "SELECT record FROM auth_sessions WHERE token_hash = $1";
        Ok(self.0.look_up_often(sql, vec![token.as_str().into()], |row| row.get("record")).await?.pop())
    }

    pub(super) async fn rows(&self, subject: &str) -> Result<Vec<(TokenHash, String)>> {
        let query =
            sqlx::query_as("SELECT token_hash, record FROM auth_sessions WHERE subject = $1").bind(subject);
        let rows: Vec<(String, String)> = query.fetch_all(self.0.reader()).await?;
        Ok(rows.into_iter().map(|(hash, record)| (TokenHash::from_stored(hash), record)).collect())
    }

    /// Adds rows, once, for the sessions that an earlier release kept only in Redis.
    #[cfg(feature = "redis")]
    pub(super) async fn adopt_legacy_sessions(
        &self,
        in_redis: impl Future<Output = Result<Vec<(TokenHash, Session)>>>,
    ) -> Result<()> {
        if crate::db::Values::value(&self.0, REDIS_UNLISTED).await?.is_none() {
            return Ok(());
        }
        let (earlier, mut transaction) = (in_redis.await?, self.0.begin().await?);
        if stop_adopting_legacy_sessions(&mut transaction).await? {
            for (token, session) in &earlier {
                add_row(&mut transaction, token, session, "").await?;
            }
        }
        Ok(transaction.commit().await?)
    }
}

/// Signs everyone out, wherever their sessions are kept.
pub async fn end_all(db: &mut AnyConnection) -> Result<()> {
    stop_adopting_legacy_sessions(db).await?;
    Ok(sqlx::query("DELETE FROM auth_sessions").execute(db).await.map(drop)?)
}

/// Clears the `REDIS_UNLISTED` flag, and returns whether it was set.
async fn stop_adopting_legacy_sessions(db: &mut AnyConnection) -> Result<bool> {
    let delete = sqlx::query("DELETE FROM auth_values WHERE name = $1").bind(REDIS_UNLISTED);
    Ok(delete.execute(db).await?.rows_affected() == 1)
}

async fn add_row(db: &mut AnyConnection, token: &TokenHash, session: &Session, record: &str) -> Result<()> {
    let insert = sqlx::query(
        "INSERT INTO auth_sessions (token_hash, subject, expires_at, record) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
    );
    insert
        .bind(token.as_str())
        .bind(&session.subject)
        .bind(session.expires_at)
        .bind(record)
        .execute(db)
        .await?;
    Ok(())
}

#[async_trait]
impl Backend for DatabaseStore {
    async fn insert(&self, token: &TokenHash, session: &Session) -> Result<()> {
        self.add_row(token, session, &session.to_json()?).await
    }

    async fn update(&self, token: &TokenHash, session: &Session) -> Result<()> {
        self.update_row(token, session, &session.to_json()?).await
    }

    async fn load(&self, token: &TokenHash) -> Result<Option<Session>> {
        Ok(self.row(token).await?.as_deref().and_then(Session::from_json))
    }

    async fn remove(&self, token: &TokenHash) -> Result<()> {
        sqlx::query("DELETE FROM auth_sessions WHERE token_hash = $1")
            .bind(token.as_str())
            .execute(self.0.writer())
            .await?;
        Ok(())
    }

    async fn list(&self, subject: &str) -> Result<Vec<(TokenHash, Session)>> {
        let read = |(token, record): (TokenHash, String)| Some((token, Session::from_json(&record)?));
        Ok(self.rows(subject).await?.into_iter().filter_map(read).collect())
    }

    async fn remove_all(&self, subject: &str, except: Option<&TokenHash>) -> Result<()> {
        let mut transaction = self.0.begin().await?;
        // A legacy session that is only in Redis might be this user's, so none may be adopted after this.
        stop_adopting_legacy_sessions(&mut transaction).await?;
        let delete = sqlx::query("DELETE FROM auth_sessions WHERE subject = $1 AND token_hash <> $2");
        delete.bind(subject).bind(except.map_or("", TokenHash::as_str)).execute(&mut *transaction).await?;
        Ok(transaction.commit().await?)
    }
}

//! Sessions in the database, so that nothing else need be installed.

use async_trait::async_trait;

use super::{Session, SessionStore};
use crate::{auth::token::TokenHash, db::Db, error::Result};

pub struct DatabaseStore(pub Db);

#[async_trait]
impl SessionStore for DatabaseStore {
    async fn insert(&self, token: &TokenHash, session: &Session) -> Result<()> {
        let mut transaction = self.0.begin().await?;
        // Each sign-in clears out the expired, so the table needs no timer to stay small.
        let sweep = sqlx::query("DELETE FROM sessions WHERE expires_at <= $1").bind(session.created_at);
        sweep.execute(&mut *transaction).await?;
        sqlx::query("INSERT INTO sessions (token_hash, subject, expires_at, record) VALUES ($1, $2, $3, $4)")
            .bind(token.as_str())
            .bind(&session.subject)
            .bind(session.expires_at)
            .bind(session.to_json()?)
            .execute(&mut *transaction)
            .await?;
        Ok(transaction.commit().await?)
    }

    async fn update(&self, token: &TokenHash, session: &Session) -> Result<()> {
        sqlx::query("UPDATE sessions SET expires_at = $1, record = $2 WHERE token_hash = $3")
            .bind(session.expires_at)
            .bind(session.to_json()?)
            .bind(token.as_str())
            .execute(self.0.writer())
            .await?;
        Ok(())
    }

    async fn load(&self, token: &TokenHash) -> Result<Option<Session>> {
        let sql = "SELECT record FROM sessions WHERE token_hash = $1";
        let found =
            self.0.look_up(sql, vec![token.as_str().into()], |row| row.get::<String>("record")).await?;
        Ok(found.first().and_then(|record| Session::from_json(record)))
    }

    async fn remove(&self, token: &TokenHash) -> Result<()> {
        sqlx::query("DELETE FROM sessions WHERE token_hash = $1")
            .bind(token.as_str())
            .execute(self.0.writer())
            .await?;
        Ok(())
    }

    async fn list(&self, subject: &str) -> Result<Vec<(TokenHash, Session)>> {
        let query =
            sqlx::query_as("SELECT token_hash, record FROM sessions WHERE subject = $1").bind(subject);
        let rows: Vec<(String, String)> = query.fetch_all(self.0.reader()).await?;
        let read = |(hash, record): (String, String)| {
            Some((TokenHash::from_stored(hash), Session::from_json(&record)?))
        };
        Ok(rows.into_iter().filter_map(read).collect())
    }
}

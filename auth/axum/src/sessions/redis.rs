//! Sessions in Redis: `auth:token:{hash}` holds the JSON record, and expires with it.
//!
//! Redis can come back with what it held an hour ago. So a session counts only while the database has a row
//! for it too, and ending one is done there.

use std::collections::HashSet;

use async_trait::async_trait;
use picket_base::db::Db;
use redis::{Cmd, cmd};
use tokio::sync::OnceCell;

use super::{database::DatabaseStore, session::Session, store::Backend};
use crate::{credentials::token::TokenHash, db::Redis, error::Result};

const KEY_PREFIX: &str = "auth:token:";

fn key(token: &TokenHash) -> String {
    format!("{KEY_PREFIX}{}", token.as_str())
}

fn set(token: &TokenHash, session: &Session) -> Result<Cmd> {
    let time_to_live = (session.expires_at - session.last_used).max(1);
    Ok(cmd("SET").arg(key(token)).arg(session.to_json()?).arg("PX").arg(time_to_live).to_owned())
}

pub struct RedisStore {
    redis: Redis,
    rows: DatabaseStore,
    has_adopted_legacy_sessions: OnceCell<()>,
}

impl RedisStore {
    pub fn new(redis: Redis, db: Db) -> Self {
        Self { redis, rows: DatabaseStore(db), has_adopted_legacy_sessions: OnceCell::new() }
    }

    async fn rows(&self) -> Result<&DatabaseStore> {
        self.has_adopted_legacy_sessions
            .get_or_try_init(|| self.rows.adopt_legacy_sessions(self.scan()))
            .await?;
        Ok(&self.rows)
    }

    async fn scan(&self) -> Result<Vec<(TokenHash, Session)>> {
        let (mut keys, mut cursor) = (HashSet::new(), 0);
        loop {
            let mut scan = cmd("SCAN");
            scan.arg(cursor).arg("MATCH").arg(format!("{KEY_PREFIX}*")).arg("COUNT").arg(1000);
            let (next, found): (u64, Vec<String>) = self.redis.run(&scan).await?;
            keys.extend(found);
            cursor = next;
            if cursor == 0 {
                let hashes = keys.iter().filter_map(|key| key.strip_prefix(KEY_PREFIX));
                return self.read(hashes.map(|hash| TokenHash::from_stored(hash.to_owned())).collect()).await;
            }
        }
    }

    async fn read(&self, tokens: Vec<TokenHash>) -> Result<Vec<(TokenHash, Session)>> {
        if tokens.is_empty() {
            return Ok(Vec::new());
        }
        let records: Vec<Option<String>> =
            self.redis.run(cmd("MGET").arg(Vec::from_iter(tokens.iter().map(key)))).await?;
        Ok(tokens
            .into_iter()
            .zip(records)
            .filter_map(|(token, record)| Some((token, Session::from_json(&record?)?)))
            .collect())
    }

    /// Deletes the keys of sessions that have already ended, so a failure does no harm.
    async fn delete_keys(&self, keys: Vec<String>) {
        if !keys.is_empty()
            && let Err(cause) = self.redis.run::<()>(cmd("DEL").arg(keys)).await
        {
            tracing::debug!(%cause, "ended sessions stay in Redis until they expire");
        }
    }
}

#[async_trait]
impl Backend for RedisStore {
    async fn insert(&self, token: &TokenHash, session: &Session) -> Result<()> {
        let rows = self.rows().await?;
        self.redis.run::<()>(&set(token, session)?).await?;
        rows.add_row(token, session, "").await
    }

    async fn update(&self, token: &TokenHash, session: &Session) -> Result<()> {
        // Redis comes first, or the session would expire there while the database takes no writes.
        self.redis.run::<()>(set(token, session)?.arg("XX")).await?;
        self.rows().await?.update_row(token, session, "").await
    }

    async fn load(&self, token: &TokenHash) -> Result<Option<Session>> {
        let is_listed = self.rows().await?.row(token).await?.is_some();
        let record: Option<String> = self.redis.get(&key(token)).await?;
        Ok(record.as_deref().filter(|_| is_listed).and_then(Session::from_json))
    }

    async fn remove(&self, token: &TokenHash) -> Result<()> {
        self.rows().await?.remove(token).await?;
        self.delete_keys(vec![key(token)]).await;
        Ok(())
    }

    async fn list(&self, subject: &str) -> Result<Vec<(TokenHash, Session)>> {
        let rows = self.rows().await?.rows(subject).await?;
        self.read(rows.into_iter().map(|(token, _)| token).collect()).await
    }

    async fn remove_all(&self, subject: &str, except: Option<&TokenHash>) -> Result<()> {
        let rows = self.rows().await.unwrap_or(&self.rows);
        let tokens = rows.rows(subject).await?.into_iter().map(|(token, _)| token);
        let keys = tokens.filter(|token| Some(token) != except).map(|token| key(&token)).collect();
        rows.remove_all(subject, except).await?;
        self.delete_keys(keys).await;
        Ok(())
    }
}

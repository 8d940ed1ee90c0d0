//! Sessions in Redis: `auth:token:{hash}` holds the JSON record, and expires with it.

use std::collections::HashSet;

use async_trait::async_trait;
use redis::{Cmd, cmd};

use super::{Session, SessionStore};
use crate::{
    auth::{Redis, token::TokenHash},
    error::Result,
};

const KEY_PREFIX: &str = "auth:token:";

fn key(token: &TokenHash) -> String {
    format!("{KEY_PREFIX}{}", token.as_str())
}

fn set(token: &TokenHash, session: &Session) -> Result<Cmd> {
    let time_to_live = (session.expires_at - session.last_used).max(1);
    Ok(cmd("SET").arg(key(token)).arg(session.to_json()?).arg("PX").arg(time_to_live).to_owned())
}

#[async_trait]
impl SessionStore for Redis {
    async fn insert(&self, token: &TokenHash, session: &Session) -> Result<()> {
        self.run(&set(token, session)?).await
    }

    async fn update(&self, token: &TokenHash, session: &Session) -> Result<()> {
        self.run(set(token, session)?.arg("XX")).await
    }

    async fn load(&self, token: &TokenHash) -> Result<Option<Session>> {
        let record: Option<String> = self.run(cmd("GET").arg(key(token))).await?;
        Ok(record.as_deref().and_then(Session::from_json))
    }

    async fn remove(&self, token: &TokenHash) -> Result<()> {
        self.run(cmd("DEL").arg(key(token))).await
    }

    /// Scans, since listing is rare, and an index would be one more thing to keep in step.
    async fn list(&self, subject: &str) -> Result<Vec<(TokenHash, Session)>> {
        let (mut keys, mut cursor) = (HashSet::new(), 0);
        loop {
            let scan = cmd("SCAN")
                .arg(cursor)
                .arg("MATCH")
                .arg(format!("{KEY_PREFIX}*"))
                .arg("COUNT")
                .arg(1000)
                .to_owned();
            let (next, found): (u64, Vec<String>) = self.run(&scan).await?;
            keys.extend(found);
            cursor = next;
            if cursor == 0 {
                break;
            }
        }
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let keys = Vec::from_iter(keys);
        let records: Vec<Option<String>> = self.run(cmd("MGET").arg(&keys)).await?;
        let sessions = keys.iter().zip(records).filter_map(|(key, record)| {
            let token = TokenHash::from_stored(key.strip_prefix(KEY_PREFIX)?.to_owned());
            Some((token, Session::from_json(&record?)?))
        });
        Ok(sessions.filter(|(_, session)| session.subject == subject).collect())
    }
}

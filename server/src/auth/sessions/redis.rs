//! Sessions in Redis: `auth:token:{hash}` holds the JSON record, and expires with it.

use std::{collections::HashSet, time::Duration};

use async_trait::async_trait;
use redis::{
    Cmd, FromRedisValue,
    aio::{ConnectionManager, ConnectionManagerConfig},
    cmd,
};

use super::{Session, SessionStore};
use crate::{
    auth::token::TokenHash,
    error::{Error, Result},
};

const KEY_PREFIX: &str = "auth:token:";
const TIMEOUT: Duration = Duration::from_secs(2);

/// Connects on first use, and again after an outage.
#[derive(Clone)]
pub struct Redis(ConnectionManager);

impl Redis {
    pub fn new(client: redis::Client) -> Result<Self> {
        // No waiting between retries: during an outage, a quick 503 is better than a hung request.
        let config = ConnectionManagerConfig::new()
            .set_number_of_retries(0)
            .set_connection_timeout(Some(TIMEOUT))
            .set_response_timeout(Some(TIMEOUT));
        ConnectionManager::new_lazy_with_config(client, config).map(Self).map_err(Error::internal)
    }

    /// Only for commands that do little harm if repeated.
    pub async fn run<T: FromRedisValue>(&self, command: &Cmd) -> Result<T> {
        let mut connection = self.0.clone();
        let outcome = match command.query_async(&mut connection).await {
            // The manager reconnects only once a command has failed, which may be long after Redis came back.
            Err(cause) if !cause.is_timeout() => command.query_async(&mut connection).await,
            outcome => outcome,
        };
        outcome.map_err(|cause| Error::unavailable("Redis", cause))
    }
}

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

//! The connection to Redis, which sessions, rate limits and the access key share.

use std::time::Duration;

use anyhow::anyhow;
use redis::{
    Cmd, FromRedisValue, Value,
    aio::{ConnectionManager, ConnectionManagerConfig},
};

use crate::error::{Error, Result};

const TIMEOUT: Duration = Duration::from_secs(2);

/// Connects on first use, and again after an outage.
#[derive(Clone)]
pub struct Redis(ConnectionManager);

impl Redis {
    pub fn open(url: &str) -> Option<Self> {
        if url.starts_with("rediss:") {
            // rustls panics if the app has compiled in two crypto providers and chosen neither.
            let _ = rustls::crypto::aws_lc_rs::default_provider().install_default();
        }
        Self::new(redis::Client::open(encode_credentials(url)).ok()?).ok()
    }

    fn new(client: redis::Client) -> Result<Self> {
        // No waiting between retries: during an outage, a quick 503 is better than a hung request.
        let config = ConnectionManagerConfig::new()
            .set_number_of_retries(0)
            .set_connection_timeout(Some(TIMEOUT))
            .set_response_timeout(Some(TIMEOUT));
        ConnectionManager::new_lazy_with_config(client, config).map(Self).map_err(Error::internal)
    }

    pub async fn get(&self, key: &str) -> Result<Option<String>> {
        self.run(redis::cmd("GET").arg(key)).await
    }

    pub async fn set(&self, key: &str, value: &str) -> Result<()> {
        self.run(redis::cmd("SET").arg(key).arg(value)).await
    }

    /// Tries each command that is needed, on each kind of key, since an ACL may forbid any of them.
    pub async fn check_connection(&self) -> Result<()> {
        const GUESSES: &str = "redis.call('GET', KEYS[1]); redis.call('SET', KEYS[1], 1, 'PX', 1000); \
                               redis.call('EXISTS', KEYS[1]); redis.call('DECRBY', KEYS[1], 1)";
        let commands: [&[&str]; 7] = [
            &["SET", "auth:token:check", "", "PX", "1000"],
            &["GET", "auth:token:check"],
            &["MGET", "auth:token:check"],
            &["DEL", "auth:token:check"],
            &["SCAN", "0", "MATCH", "auth:token:*"],
            &["EVAL", GUESSES, "1", "auth:guesses:check"],
            &["GET", "auth:password"],
        ];
        for words in commands {
            self.run::<Value>(redis::cmd(words[0]).arg(&words[1..])).await.map_err(|cause| {
                let needs =
                    "Its user in REDIS_URL needs ~auth:* +get +set +mget +del +scan +eval +exists +decrby, \
                     and +select for any database but 0";
                let is_refused = ["NOPERM", "NoPerm", "permission", "ACL", "can't run"]
                    .iter()
                    .any(|sign| cause.to_string().contains(sign));
                if is_refused {
                    Error::internal(anyhow!("Redis refuses {}: {cause}. {needs}", words[0]))
                } else {
                    cause
                }
            })?;
        }
        Ok(())
    }

    /// Runs a command, and retries it once. Use it only for commands that are harmless to repeat.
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

/// Percent-encodes the part of `REDIS_URL` before its last `@`, and leaves existing escapes alone. Generated passwords
/// are full of `/`, `#` and `@`, and few people encode them.
fn encode_credentials(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else { return url.to_owned() };
    let Some((credentials, address)) = rest.rsplit_once('@') else { return url.to_owned() };
    let bytes = credentials.as_bytes();
    let is_escape =
        |at: usize| bytes.get(at + 1..at + 3).is_some_and(|pair| pair.iter().all(u8::is_ascii_hexdigit));
    let encode = |(at, &byte): (usize, &u8)| {
        if byte.is_ascii_alphanumeric() || byte == b':' || byte == b'%' && is_escape(at) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    format!("{scheme}://{}@{address}", bytes.iter().enumerate().map(encode).collect::<String>())
}

//! The connection to Redis.

use std::time::Duration;

use redis::{
    Cmd, FromRedisValue,
    aio::{ConnectionManager, ConnectionManagerConfig},
};

use crate::error::{Error, Result};

const TIMEOUT: Duration = Duration::from_secs(2);

/// Connects on first use, and again after an outage.
#[derive(Clone)]
pub struct Redis(ConnectionManager);

impl Redis {
    pub fn open(url: &str) -> Option<Self> {
        Self::new(redis::Client::open(super::url::encode_credentials(url)).ok()?).ok()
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

    pub async fn ping(&self) -> Result<()> {
        self.run(&redis::cmd("PING")).await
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

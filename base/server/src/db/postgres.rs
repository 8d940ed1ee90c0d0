//! Connects to PostgreSQL, which replicas can share.

use std::time::Duration;

use anyhow::{Context, ensure};
use sqlx::{AnyConnection, AnyPool, Connection, Executor, any::AnyPoolOptions};
use tokio::time::timeout;

use super::handle::Db;

/// How long a request waits for a connection before it is told of an outage.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// A replica that freezes or is cut off while it holds the write lock must not keep it.
const LIMITS: &str = "SET idle_in_transaction_session_timeout = '30s'; SET lock_timeout = '60s'";

impl Db {
    pub async fn open_postgres(url: &str) -> anyhow::Result<Self> {
        sqlx::any::install_default_drivers();
        // Connect directly first, since a pool would retry and then report only a timeout.
        let mut first =
            timeout(CONNECT_TIMEOUT, AnyConnection::connect(url)).await.context("it does not answer")??;
        let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(&mut first).await?;
        ensure!(encoding == "UTF8", "its encoding is {encoding}. Create it with ENCODING 'UTF8'");
        first.close().await?;
        // Two pools, so that writers waiting for their turn cannot starve readers.
        Ok(Self {
            reader: pool(url, 8)?,
            writer: pool(url, 4)?,
            direct: None,
            is_postgres: true,
            background: Default::default(),
        })
    }
}

/// Each connection is tried before use, so those that a restart broke are replaced unnoticed.
fn pool(url: &str, connections: u32) -> sqlx::Result<AnyPool> {
    AnyPoolOptions::new()
        .max_connections(connections)
        .acquire_timeout(CONNECT_TIMEOUT)
        .after_connect(|connection, _| Box::pin(async move { connection.execute(LIMITS).await.map(drop) }))
        .connect_lazy(url)
}

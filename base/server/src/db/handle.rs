//! The database handle: its pools, transactions and background writes.

use std::{path::PathBuf, sync::Arc};

use sqlx::{Any, AnyPool, Result, Transaction};

use super::{
    background::{BackgroundWrites, FirstAttempt},
    direct::Direct,
    outage::Retryable,
};

/// The lock's number is "picket" in ASCII. Each statement after it must see what the last holder committed.
const BEGIN_IN_POSTGRES: &str =
    "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(123597941859700)";

/// The connection pools of one database. A clone is cheap.
#[derive(Clone)]
pub struct Db {
    pub(super) reader: AnyPool,
    pub(super) writer: AnyPool,
    /// Present only for SQLite in a file.
    pub(super) direct: Option<Arc<Direct>>,
    pub(super) is_postgres: bool,
    pub(super) background: Arc<BackgroundWrites>,
}

impl Db {
    pub async fn from_pools(reader: AnyPool, writer: AnyPool) -> Result<Self> {
        let mut connection = writer.acquire().await?;
        let is_postgres = connection.backend_name() == "PostgreSQL";
        let file: String = match is_postgres {
            true => String::new(),
            false => {
                sqlx::query_scalar("SELECT file FROM pragma_database_list WHERE name = 'main'")
                    .fetch_one(&mut *connection)
                    .await?
            }
        };
        let direct = (!file.is_empty()).then(|| Direct::new(PathBuf::from(file)).into());
        Ok(Self { reader, writer, direct, is_postgres, background: Arc::default() })
    }

    pub fn reader(&self) -> &AnyPool {
        &self.reader
    }

    /// Returns the pool for a write that is a single statement.
    pub fn writer(&self) -> &AnyPool {
        &self.writer
    }

    /// Begins a write transaction. These run one at a time, across servers too, so what one reads stays true until it
    /// commits. On PostgreSQL, a single statement through [`Self::writer`] does not wait for them.
    pub async fn begin(&self) -> Result<Transaction<'static, Any>> {
        self.writer.begin_with(if self.is_postgres { BEGIN_IN_POSTGRES } else { "BEGIN IMMEDIATE" }).await
    }

    /// Begins a read-only transaction that sees one instant. It holds up no writer.
    pub async fn snapshot(&self) -> Result<Transaction<'static, Any>> {
        let begin =
            if self.is_postgres { "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" } else { "BEGIN" };
        self.reader.begin_with(begin).await
    }

    /// The name of the folder that holds this kind of database's migrations.
    pub fn dialect(&self) -> &'static str {
        if self.is_postgres { "postgres" } else { "sqlite" }
    }

    /// Whether this is PostgreSQL, which other servers may be using too.
    pub fn is_postgres(&self) -> bool {
        self.is_postgres
    }

    /// Runs `write` in the background, and retries it during an outage. It replaces a write that is still waiting under
    /// the same `description`. That goes to the log if the write fails, so it must hold no secret.
    pub fn write_in_background<E, F>(
        &self,
        description: String,
        write: impl FnOnce() -> F + Clone + Send + Sync + 'static,
    ) -> FirstAttempt
    where
        E: Retryable + Send + 'static,
        F: Future<Output = Result<(), E>> + Send + 'static,
    {
        self.background.add(description, write)
    }

    pub fn has_background_write(&self, description: &str) -> bool {
        self.background.is_waiting(description)
    }

    /// Gives the background writes a few seconds, and logs those that still have not been made.
    pub async fn finish_background_writes(&self) {
        self.background.finish().await;
    }

    pub async fn close(&self) {
        self.finish_background_writes().await;
        self.direct.iter().for_each(|direct| direct.close());
        self.reader.close().await;
        self.writer.close().await;
    }
}

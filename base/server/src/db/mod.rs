//! SQLite or PostgreSQL. Queries go through sqlx's `Any` driver and keep to what the two share:
//! `$1` placeholders, and `BIGINT` and `TEXT` values. Only a schema and the way to connect are written twice.

mod background;
mod direct;
mod lookup;
#[cfg(feature = "postgres")]
mod postgres;
mod sqlite;
mod value;

use std::{path::PathBuf, sync::Arc};

use sqlx::{
    Any, AnyPool, Connection, Executor, Result, Transaction,
    error::ErrorKind,
    migrate::{MigrateError, Migrator},
};

use self::{background::BackgroundWrites, direct::Direct};
pub use self::{
    background::{FirstAttempt, Retryable},
    lookup::Row,
    value::Value,
};

/// The lock's number is "picket" in ASCII. Each statement after it must see what the last holder committed.
const BEGIN_IN_POSTGRES: &str =
    "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(123597941859700)";

#[derive(Clone)]
pub struct Db {
    reader: AnyPool,
    writer: AnyPool,
    /// For SQLite in a file.
    direct: Option<Arc<Direct>>,
    is_postgres: bool,
    background: Arc<BackgroundWrites>,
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

    /// It looks before it writes, so that a newer program's data is left as it is.
    pub async fn migrate(&self, migrations: &Migrator, program: &str) -> anyhow::Result<()> {
        let outcome = if self.is_postgres {
            // sqlx holds a lock meanwhile, so replicas that start together migrate once, however long it takes.
            let mut connection = self.writer.acquire().await?.detach();
            connection.execute("SET lock_timeout = 0").await?;
            let outcome = migrations.run(&mut connection).await;
            connection.close().await?;
            outcome
        } else {
            let _turn = sqlite::take_turn(self.direct.as_ref().map(|direct| direct.file())).await;
            migrations.run(&self.writer).await
        };
        match outcome {
            Err(MigrateError::VersionMissing(version)) => {
                anyhow::bail!(
                    "it was written by a newer {program} (schema {version}). Upgrade {program} to open it"
                )
            }
            outcome => Ok(outcome?),
        }
    }

    pub fn reader(&self) -> &AnyPool {
        &self.reader
    }

    /// For a write that is a single statement.
    pub fn writer(&self) -> &AnyPool {
        &self.writer
    }

    /// Such transactions take turns, across servers too, so what one reads stays true until it commits.
    /// On PostgreSQL, a single statement through [`Self::writer`] does not wait for its turn.
    pub async fn begin(&self) -> Result<Transaction<'static, Any>> {
        self.writer.begin_with(if self.is_postgres { BEGIN_IN_POSTGRES } else { "BEGIN IMMEDIATE" }).await
    }

    /// For reads that must all see one instant. It holds up no writer.
    pub async fn snapshot(&self) -> Result<Transaction<'static, Any>> {
        let begin =
            if self.is_postgres { "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" } else { "BEGIN" };
        self.reader.begin_with(begin).await
    }

    /// If so, other servers may be using it too.
    pub fn is_postgres(&self) -> bool {
        self.is_postgres
    }

    pub async fn close(&self) {
        self.finish_background_writes().await;
        self.direct.iter().for_each(|direct| direct.close());
        self.reader.close().await;
        self.writer.close().await;
    }
}

/// Busy, locked, full, away and the like: anything but a broken constraint or a fault of ours.
pub fn is_outage(cause: &sqlx::Error) -> bool {
    match cause {
        sqlx::Error::Database(error) => error.kind() == ErrorKind::Other,
        other => matches!(other, sqlx::Error::Io(_) | sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed),
    }
}

/// What to tell the caller of an outage.
pub fn describe_outage(cause: &sqlx::Error) -> &'static str {
    // SQLITE_FULL, and PostgreSQL's disk_full.
    match cause.as_database_error().and_then(|error| error.code()).as_deref() {
        Some("13" | "53100") => "The disk that holds the database is full",
        _ => "The database is unavailable",
    }
}

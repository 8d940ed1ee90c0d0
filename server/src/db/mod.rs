//! The database. Queries go through sqlx's `Any` driver and keep to what SQLite and PostgreSQL share:
//! `$1` placeholders, and `BIGINT` and `TEXT` values. Only the schema is written per dialect.

mod instance;

use std::{fs::DirBuilder, path::Path};

use anyhow::{Context, bail};
use sqlx::{
    Any, AnyPool, Executor, Transaction,
    any::AnyPoolOptions,
    migrate::{MigrateError, Migrator},
};
use url::Url;

use crate::error::Result;

static MIGRATIONS: Migrator = sqlx::migrate!("migrations/sqlite");

/// `FULL`, so that a commit has reached the disk before we acknowledge it.
const PRAGMAS: &str = "PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON";

#[derive(Clone)]
pub struct Db {
    reader: AnyPool,
    /// One connection: SQLite takes one writer at a time, and a queue here is fairer than its retries.
    writer: AnyPool,
}

impl Db {
    /// Creates the data folder and the database if need be, and brings the schema up to date.
    pub async fn open(data_dir: &Path) -> anyhow::Result<Self> {
        create_private_dir(data_dir)?;
        let path = std::path::absolute(data_dir)?.join("picket.db");
        let file_url = Url::from_file_path(&path).ok().context("the data folder's path is not usable")?;
        let url = format!("sqlite://{}?mode=rwc", file_url.path());
        sqlx::any::install_default_drivers();

        let cannot_open = || format!("cannot open the database {}", path.display());
        let writer = connect(&url, 1).await.with_context(cannot_open)?;
        match MIGRATIONS.run(&writer).await {
            Err(MigrateError::VersionMissing(version)) => bail!(
                "{} was written by a newer Picket (schema {version}). Upgrade Picket to open it",
                path.display()
            ),
            outcome => outcome.with_context(cannot_open)?,
        }
        Ok(Self { reader: connect(&url, 4).await.with_context(cannot_open)?, writer })
    }

    pub fn reader(&self) -> &AnyPool {
        &self.reader
    }

    /// For a write that is a single statement.
    pub fn writer(&self) -> &AnyPool {
        &self.writer
    }

    /// Takes the write lock at once, so that what the transaction reads stays true until it commits.
    pub async fn begin(&self) -> Result<Transaction<'static, Any>> {
        Ok(self.writer.begin_with("BEGIN IMMEDIATE").await?)
    }

    pub async fn close(&self) {
        self.reader.close().await;
        self.writer.close().await;
    }

    #[cfg(test)]
    pub async fn temporary() -> (Self, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        (Self::open(folder.path()).await.unwrap(), folder)
    }
}

async fn connect(url: &str, connections: u32) -> sqlx::Result<AnyPool> {
    AnyPoolOptions::new()
        .max_connections(connections)
        .test_before_acquire(false)
        .after_connect(|connection, _| Box::pin(async move { connection.execute(PRAGMAS).await.map(drop) }))
        .connect(url)
        .await
}

/// Only its owner may enter a new data folder: it holds private pictures and password hashes.
pub fn create_private_dir(path: &Path) -> anyhow::Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder
        .recursive(true)
        .create(path)
        .with_context(|| format!("cannot create the folder {}", path.display()))
}

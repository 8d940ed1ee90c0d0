//! Opens a SQLite file, which only one server can use.

use std::{fs::File, path::Path};

use anyhow::Context;
use sqlx::{AnyPool, Executor, any::AnyPoolOptions};
use url::Url;

use super::{direct::Direct, handle::Db};

/// `FULL`, so that a commit has reached the disk before we acknowledge it. The cache, of at most 16 MB
/// for each connection, holds the index of half a million short rows.
const PRAGMAS: &str = "PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; \
                       PRAGMA foreign_keys = ON; PRAGMA cache_size = -16000";

impl Db {
    /// Opens the database. It creates the file if need be, but not its folder.
    pub async fn open_sqlite(file: &Path) -> anyhow::Result<Self> {
        sqlx::any::install_default_drivers();
        let file = std::path::absolute(file)?;
        let url = Url::from_file_path(&file).ok().context("its path is not usable")?;
        let url = format!("sqlite://{}?mode=rwc", url.path());
        let _lock = lock_folder(Some(&file)).await;
        // One connection: SQLite takes one writer at a time, and a queue here is fairer than its retries.
        let writer = connect(&url, 1).await?;
        let reader = connect(&url, 4).await?;
        Ok(Self {
            reader,
            writer,
            direct: Some(Direct::new(file).into()),
            is_postgres: false,
            background: Default::default(),
        })
    }
}

/// Locks the database's folder, since a server and a command can start together and only one may set the file up. Where
/// folders cannot be locked, the loser of that rare race fails, and can be run again.
pub async fn lock_folder(file: Option<&Path>) -> Option<File> {
    let folder = File::open(file?.parent()?).ok()?;
    tokio::task::spawn_blocking(move || folder.lock().map(|()| folder)).await.ok()?.ok()
}

async fn connect(url: &str, connections: u32) -> sqlx::Result<AnyPool> {
    AnyPoolOptions::new()
        .max_connections(connections)
        .test_before_acquire(false)
        .after_connect(|connection, _| Box::pin(async move { connection.execute(PRAGMAS).await.map(drop) }))
        .connect(url)
        .await
}

//! One file, for one server.

use std::{fs::File, path::Path};

use anyhow::Context;
use sqlx::{AnyPool, Executor, any::AnyPoolOptions};
use url::Url;

use super::{Db, Dialect, create_private_dir, lookup::Direct};

pub const FILE_NAME: &str = "picket.db";

pub static DIALECT: Dialect = Dialect {
    migrations: sqlx::migrate!("migrations/sqlite"),
    begin_write: "BEGIN IMMEDIATE",
    begin_snapshot: "BEGIN",
    is_shared: false,
};

/// `FULL`, so that a commit has reached the disk before we acknowledge it. The cache, of at most 16 MB
/// for each connection, holds the tags of 100,000 images.
const PRAGMAS: &str = "PRAGMA busy_timeout = 10000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; \
                       PRAGMA foreign_keys = ON; PRAGMA cache_size = -16000";

pub async fn open(folder: &Path) -> anyhow::Result<Db> {
    create_private_dir(folder)?;
    let path = std::path::absolute(folder)?.join(FILE_NAME);
    let opening = async {
        // A server and a command can start at the same moment, and only one may migrate.
        // Where folders cannot be locked, the loser of that rare race fails, and can be run again.
        let turn = File::open(folder)?;
        let _turn = tokio::task::spawn_blocking(move || turn.lock().map(|()| turn)).await?;

        let file_url = Url::from_file_path(&path).ok().context("its path is not usable")?;
        let url = format!("sqlite://{}?mode=rwc", file_url.path());
        // One connection: SQLite takes one writer at a time, and a queue here is fairer than its retries.
        let writer = connect(&url, 1).await?;
        DIALECT.migrate(&mut *writer.acquire().await?).await?;
        let direct = Some(Direct::new(path.clone()).into());
        anyhow::Ok(Db { reader: connect(&url, 4).await?, writer, direct, dialect: &DIALECT })
    };
    opening.await.with_context(|| format!("cannot open the database {}", path.display()))
}

async fn connect(url: &str, connections: u32) -> sqlx::Result<AnyPool> {
    AnyPoolOptions::new()
        .max_connections(connections)
        .test_before_acquire(false)
        .after_connect(|connection, _| Box::pin(async move { connection.execute(PRAGMAS).await.map(drop) }))
        .connect(url)
        .await
}

//! The crate's own tables, whose names all begin with `auth_`, in the app's database.

#[cfg(feature = "redis")]
mod redis;
#[cfg(all(test, feature = "redis"))]
#[path = "../../tests/support/redis.rs"]
pub mod redis_server;
mod values;

use std::{fs::File, path::Path};

use anyhow::{Context, bail};
use picket_base::db::{Db, load_migrations};
use sqlx::{AnyPool, sqlite::SqliteConnectOptions};

#[cfg(feature = "redis")]
pub use self::redis::Redis;
pub use self::values::{ACCESS_KEY_HASH, Values, set_value};
use crate::error::{AuthError, Error};

macro_rules! embed {
    ($($path:literal),*) => { &[$(($path, include_str!(concat!("../../migrations/", $path)))),*] };
}

/// The path and text of each migration. One that was released is never edited.
const MIGRATIONS: &[(&str, &str)] = embed![
    "sqlite/0001_auth.sql",
    "postgres/0001_auth.sql",
    "sqlite/0002_statements.sql",
    "postgres/0002_statements.sql"
];

/// The SQLite or PostgreSQL database that holds the crate's tables. Your app may use it too: the crate's tables all
/// begin with `auth_`, and its migrations are recorded in `auth_migrations`, so they do not conflict with yours.
#[derive(Clone)]
pub struct Database(pub(crate) Db);

impl Database {
    /// Opens `sqlite:FILE` or `postgres://…`. A SQLite file is created if need be, and put in WAL mode.
    pub async fn open(url: &str) -> Result<Self, AuthError> {
        open(url)
            .await
            .context("cannot open the database at DATABASE_URL")
            .map(Self)
            .map_err(AuthError::internal)
    }

    /// Shares the connections of an app that uses sqlx's `Any` driver. The two pools may be the same.
    pub async fn from_pools(for_reading: AnyPool, for_writing: AnyPool) -> Result<Self, AuthError> {
        Ok(Self(Db::from_pools(for_reading, for_writing).await.map_err(Error::from)?))
    }
}

async fn open(url: &str) -> anyhow::Result<Db> {
    match url.split_once(':').map(|(scheme, _)| scheme) {
        Some("sqlite") if url.contains(":memory:") || url.contains("mode=memory") => {
            bail!("it is in memory, where a restart would forget who was signed out. Name a file")
        }
        Some("sqlite") => {
            let options: SqliteConnectOptions = url.parse()?;
            create_privately(options.get_filename());
            Db::open_sqlite(options.get_filename()).await
        }
        #[cfg(feature = "postgres")]
        Some("postgres" | "postgresql") => Db::open_postgres(url).await,
        #[cfg(not(feature = "postgres"))]
        Some("postgres" | "postgresql") => {
            bail!("it needs picket-auth's `postgres` feature, which this build lacks")
        }
        _ => bail!("it must begin with sqlite: or postgres://"),
    }
}

/// Creates the file with mode 0600, since it will hold password hashes and TOTP secrets. An error is ignored, because
/// opening the database reports it.
fn create_privately(file: &Path) {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let _ = options.write(true).create_new(true).open(file);
}

pub async fn migrate(db: &Db, app_name: &str) -> anyhow::Result<()> {
    let mut migrator = load_migrations(MIGRATIONS.iter().copied(), db.dialect())?;
    migrator.dangerous_set_table_name("auth_migrations");
    db.migrate(&migrator, app_name).await.context("cannot set up the tables for signing in")
}

/// Stands in for the connection without the `redis` feature, so that an `Option<Redis>` is always `None`.
#[cfg(not(feature = "redis"))]
#[derive(Clone)]
pub enum Redis {}

#[cfg(not(feature = "redis"))]
impl Redis {
    pub async fn get(&self, _: &str) -> Result<Option<String>, Error> {
        match *self {}
    }

    pub async fn set(&self, _: &str, _: &str) -> Result<(), Error> {
        match *self {}
    }

    pub async fn check_connection(&self) -> Result<(), Error> {
        match *self {}
    }
}

/// Implements `FromRow` by reading each field from the column of its name. sqlx's derive would build SQLite twice.
macro_rules! from_row {
    ($type:ident: $($field:ident),* $(; skip $skipped:ident)?) => {
        impl sqlx::FromRow<'_, sqlx::any::AnyRow> for $type {
            fn from_row(row: &sqlx::any::AnyRow) -> sqlx::Result<Self> {
                Ok(Self { $($field: sqlx::Row::try_get(row, stringify!($field))?,)* $($skipped: Default::default())? })
            }
        }
    };
}
pub(crate) use from_row;

#[cfg(test)]
pub async fn temporary() -> (Db, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let db = Db::open_sqlite(&folder.path().join("test.db")).await.unwrap();
    migrate(&db, "Test").await.unwrap();
    (db, folder)
}

//! The database. Queries go through sqlx's `Any` driver and keep to what SQLite and PostgreSQL share:
//! `$1` placeholders, and `BIGINT` and `TEXT` values. Only the schema and the way to connect are written per dialect.

mod instance;
mod integrity;
mod lookup;
mod postgres;
mod sqlite;
mod value;

use std::{
    fs::DirBuilder,
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Context, bail};
use picket_api::auth::Secret;
use sqlx::{
    Any, AnyConnection, AnyPool, Transaction,
    migrate::{MigrateError, Migrator},
};

pub use self::{instance::set_value, lookup::Row, value::Value};
use crate::error::Result;

pub enum Location {
    /// A file in this folder.
    Sqlite(PathBuf),
    /// A URL.
    Postgres(Secret),
}

impl Location {
    /// False only where it is certain that no Picket has been there.
    pub fn may_exist(&self) -> bool {
        match self {
            Self::Sqlite(folder) => folder.join(sqlite::FILE_NAME).exists(),
            Self::Postgres(_) => true,
        }
    }
}

#[derive(Clone)]
pub struct Db {
    reader: AnyPool,
    writer: AnyPool,
    /// For SQLite only.
    direct: Option<Arc<lookup::Direct>>,
    dialect: &'static Dialect,
}

struct Dialect {
    migrations: Migrator,
    begin_write: &'static str,
    begin_snapshot: &'static str,
    is_shared: bool,
}

impl Db {
    /// Brings the schema up to date. For SQLite, it creates the folder and the file if need be.
    pub async fn open(location: &Location) -> anyhow::Result<Self> {
        sqlx::any::install_default_drivers();
        match location {
            Location::Sqlite(folder) => sqlite::open(folder).await,
            Location::Postgres(url) => postgres::open(url).await,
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
        Ok(self.writer.begin_with(self.dialect.begin_write).await?)
    }

    /// For reads that must all see one instant. It holds up no writer.
    pub async fn snapshot(&self) -> Result<Transaction<'static, Any>> {
        Ok(self.reader.begin_with(self.dialect.begin_snapshot).await?)
    }

    /// Whether other servers may be using it too.
    pub fn is_shared(&self) -> bool {
        self.dialect.is_shared
    }

    pub async fn close(&self) {
        self.direct.iter().for_each(|direct| direct.close());
        self.reader.close().await;
        self.writer.close().await;
    }

    #[cfg(test)]
    pub async fn temporary() -> (Self, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        (Self::open(&Location::Sqlite(folder.path().to_owned())).await.unwrap(), folder)
    }
}

impl Dialect {
    /// Looks before it writes, so that a newer Picket's data is left as it is.
    async fn migrate(&self, connection: &mut AnyConnection) -> anyhow::Result<()> {
        match self.migrations.run(connection).await {
            Err(MigrateError::VersionMissing(version)) => {
                bail!("it was written by a newer Picket (schema {version}). Upgrade Picket to open it")
            }
            outcome => Ok(outcome?),
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_dialects_have_the_same_migrations() {
        let names = |dialect: &Dialect| {
            Vec::from_iter(dialect.migrations.iter().map(|step| (step.version, step.description.to_string())))
        };
        assert_eq!(names(&postgres::DIALECT), names(&sqlite::DIALECT));
    }
}

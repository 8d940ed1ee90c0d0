//! The library's database: where it is, and its schema. `picket-auth` keeps tables of its own there.

mod disk_space;
mod integrity;
mod migrations;
pub(crate) mod sql;

use std::{
    fs::DirBuilder,
    path::{Path, PathBuf},
};

use anyhow::Context;
use picket_api::auth::Secret;
pub use picket_base::db::Db;

pub use self::{disk_space::DiskSpace, integrity::find_damage};

const FILE_NAME: &str = "picket.db";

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
            Self::Sqlite(folder) => folder.join(FILE_NAME).exists(),
            Self::Postgres(_) => true,
        }
    }
}

/// Brings the schema up to date. For SQLite, it creates the folder and the file if need be.
pub async fn open(location: &Location) -> anyhow::Result<Db> {
    let migrated = async |db: anyhow::Result<Db>| {
        let db = db?;
        db.migrate(&migrations::of(db.dialect())?, "Picket").await.map(|()| db)
    };
    match location {
        Location::Sqlite(folder) => {
            create_private_dir(folder)?;
            let file = std::path::absolute(folder)?.join(FILE_NAME);
            let db = migrated(Db::open_sqlite(&file).await).await;
            db.with_context(|| format!("cannot open the database {}", file.display()))
        }
        Location::Postgres(url) => {
            let db = migrated(Db::open_postgres(url.expose()).await).await;
            db.context("cannot open the database at DATABASE_URL")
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

//! Loads and runs migrations. sqlx has a macro for loading, which would have all its drivers compiled twice.

use anyhow::Context;
use sqlx::{
    AssertSqlSafe, Connection, Executor, SqlSafeStr,
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};

use super::{handle::Db, sqlite};

/// Builds a migrator from those `files` that are in the folder `dialect`. Each file is a path such as
/// `sqlite/0001_some_words.sql`, and its content.
pub fn load_migrations(
    files: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
    dialect: &str,
) -> anyhow::Result<Migrator> {
    let mut migrations = Vec::new();
    for (path, content) in files {
        let path = path.as_ref();
        if path.starts_with(dialect) && path.ends_with(".sql") {
            let migration = parse(path, content.as_ref());
            migrations.push(migration.with_context(|| format!("cannot read migrations/{path}"))?);
        }
    }
    Ok(Migrator::with_migrations(migrations))
}

fn parse(path: &str, content: &[u8]) -> Option<Migration> {
    let (version, words) = path.split_once('/')?.1.strip_suffix(".sql")?.split_once('_')?;
    let sql = AssertSqlSafe(str::from_utf8(content).ok()?.to_owned()).into_sql_str();
    Some(Migration::new(
        version.parse().ok()?,
        words.replace('_', " ").into(),
        MigrationType::Simple,
        sql,
        false,
    ))
}

impl Db {
    /// Runs the migrations that are due. A database that a newer version of `program` wrote is refused, and left as it
    /// is.
    pub async fn migrate(&self, migrations: &Migrator, program: &str) -> anyhow::Result<()> {
        let outcome = if self.is_postgres {
            // sqlx holds a lock meanwhile, so replicas that start together migrate once, however long it takes.
            let mut connection = self.writer.acquire().await?.detach();
            connection.execute("SET lock_timeout = 0").await?;
            let outcome = migrations.run(&mut connection).await;
            connection.close().await?;
            outcome
        } else {
            let _lock = sqlite::lock_folder(self.direct.as_ref().map(|direct| direct.file())).await;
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
}

//! The files of `migrations/`. sqlx has a macro for this, which would have all its drivers compiled twice.

use anyhow::{Context, Result};
use rust_embed::Embed;
use sqlx::{
    AssertSqlSafe, SqlSafeStr,
    migrate::{Migration, MigrationType, Migrator},
};

#[derive(Embed)]
#[folder = "migrations"]
struct Files;

/// Those in the folder `dialect`.
pub fn of(dialect: &str) -> Result<Migrator> {
    let paths = Files::iter().filter(|path| path.starts_with(dialect) && path.ends_with(".sql"));
    let steps = paths.map(|path| read(&path).with_context(|| format!("cannot read migrations/{path}")));
    Ok(Migrator::with_migrations(steps.collect::<Result<_>>()?))
}

/// `path` is like `sqlite/0001_some_words.sql`.
fn read(path: &str) -> Option<Migration> {
    let (version, words) = path.split_once('/')?.1.strip_suffix(".sql")?.split_once('_')?;
    let sql = AssertSqlSafe(String::from_utf8(Files::get(path)?.data.into()).ok()?).into_sql_str();
    Some(Migration::new(
        version.parse().ok()?,
        words.replace('_', " ").into(),
        MigrationType::Simple,
        sql,
        false,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_dialects_have_the_same_migrations_in_order() {
        let names = |dialect| {
            Vec::from_iter(
                of(dialect).unwrap().iter().map(|step| (step.version, step.description.to_string())),
            )
        };
        assert_eq!(names("postgres"), names("sqlite"));
        assert_eq!(names("sqlite")[4], (5, "image counts".into()));
        assert!(names("sqlite").is_sorted());
    }
}

//! The files of `migrations/`. sqlx has a macro for this, which would have all its drivers compiled twice.

use picket_base::db::load_migrations;
use rust_embed::Embed;
use sqlx::migrate::Migrator;

#[derive(Embed)]
#[folder = "migrations"]
struct Files;

/// The migrations in the folder `dialect`.
pub fn of(dialect: &str) -> anyhow::Result<Migrator> {
    load_migrations(Files::iter().filter_map(|path| Some((path.clone(), Files::get(&path)?.data))), dialect)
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

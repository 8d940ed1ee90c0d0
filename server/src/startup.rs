//! Opens the library that the configuration names, and does the upgrades that concern both it and sign-in.

use anyhow::{Context, ensure};
use picket_library::{
    Library,
    db::{self, Db, DiskSpace},
};
use picket_query::quote_new_keywords;

use crate::config::Config;

/// Opens a library for a command. A mistyped folder must not pass for an empty library, whose backup would be worthless.
pub async fn open_existing(config: &Config) -> anyhow::Result<(Db, Library)> {
    let folder = config.library.data_dir.display();
    // Originals that have outlived their database are a library still.
    let may_exist = config.database.may_exist() || Library::may_have_files(&config.library);
    ensure!(may_exist, "there is no library in {folder}. Give its folder with --data-dir");
    open_or_create(config).await
}

pub async fn open_or_create(config: &Config) -> anyhow::Result<(Db, Library)> {
    let db = db::open(&config.database).await?;
    Ok((db.clone(), open_in(db, DiskSpace::default(), config).await?))
}

pub async fn open_in(db: Db, disk: DiskSpace, config: &Config) -> anyhow::Result<Library> {
    quote_old_scopes(&db).await.context("cannot bring the roles' scopes up to date")?;
    Library::open(db, disk, &config.library).await
}

/// Keeps the meaning of roles' scopes from before `taken:`, `text:` and `by:` were keywords. A migration has listed
/// them in `old_scopes`. Quoting twice changes nothing, so servers may do this side by side.
async fn quote_old_scopes(db: &Db) -> sqlx::Result<()> {
    let old_scopes = || sqlx::query_scalar::<_, String>("SELECT scope FROM old_scopes");
    if old_scopes().fetch_optional(db.reader()).await?.is_none() {
        return Ok(());
    }
    let mut transaction = db.begin().await?;
    for scope in old_scopes().fetch_all(&mut *transaction).await? {
        picket_auth::replace_role_scope(&mut transaction, &scope, &quote_new_keywords(&scope)).await?;
    }
    sqlx::query("DELETE FROM old_scopes").execute(&mut *transaction).await?;
    transaction.commit().await
}

#[cfg(test)]
mod tests {
    use picket_auth::{Database, Settings};

    use super::*;

    /// The crate's later migrations must find the same in both.
    #[tokio::test]
    async fn the_tables_that_were_handed_over_are_those_that_the_sign_in_crate_makes() {
        let describe = async |db: Db| -> Vec<String> {
            let database = Database::from_pools(db.reader().clone(), db.writer().clone()).await.unwrap();
            Settings::read(picket_api::auth::app(), |_| None)
                .database(database)
                .user_manager()
                .await
                .unwrap();
            let parts =
                "WITH t AS (SELECT name FROM sqlite_schema WHERE type = 'table' AND name LIKE 'auth%')
                 SELECT concat_ws(' ', t.name, c.name, c.type, c.\"notnull\", c.dflt_value, c.pk)
                   FROM t, pragma_table_info(t.name) AS c
                 UNION SELECT concat_ws(' ', t.name, k.\"from\", k.\"table\", k.on_delete)
                   FROM t, pragma_foreign_key_list(t.name) AS k
                 UNION SELECT concat_ws(' ', t.name, i.name, i.\"unique\", c.seqno, c.name)
                   FROM t, pragma_index_list(t.name) AS i, pragma_index_info(i.name) AS c
                 ORDER BY 1";
            sqlx::query_scalar(parts).fetch_all(db.reader()).await.unwrap()
        };
        let folder = tempfile::tempdir().unwrap();
        let ours = db::open(&db::Location::Sqlite(folder.path().to_owned())).await.unwrap();
        let fresh = describe(Db::open_sqlite(&folder.path().join("fresh.db")).await.unwrap()).await;
        assert!(fresh.iter().any(|part| part.starts_with("auth_users username")));
        assert_eq!(describe(ours).await, fresh);
    }
}

//! Reads by key: the few rows, such as a session and its person, that nearly every request needs.
//!
//! sqlx runs SQLite on threads of its own, and the trip there and back costs several times what such a read
//! does. So on SQLite they are read on the spot, through rusqlite. Nothing is cached: each sees the last commit.

use std::{
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use rusqlite::{Connection, OpenFlags, ToSql, config::DbConfig, params_from_iter, types::FromSql};
use sqlx::{Any, Decode, Row as _, Type, any::AnyRow};

use super::{Db, Value};

/// A row from either driver.
pub enum Row<'a> {
    Pooled(&'a AnyRow),
    /// With the names of its columns, which rusqlite would ask SQLite for again at each `get`.
    Direct(&'a rusqlite::Row<'a>, &'a [&'a str]),
}

impl Row<'_> {
    pub fn get<T: for<'r> Decode<'r, Any> + Type<Any> + FromSql>(&self, column: &str) -> sqlx::Result<T> {
        match self {
            Self::Pooled(row) => row.try_get(column),
            Self::Direct(row, names) => {
                let index = names.iter().position(|name| *name == column);
                let index = index.ok_or_else(|| sqlx::Error::ColumnNotFound(column.to_owned()))?;
                row.get(index).map_err(|cause| sqlx::Error::Decode(cause.into()))
            }
        }
    }
}

impl Db {
    /// Only for a statement that finds a few rows through an index: any other would hold up an async thread.
    /// Its placeholders must first appear in order.
    pub async fn look_up<T>(
        &self,
        sql: &str,
        values: Vec<Value>,
        read: impl Fn(&Row) -> sqlx::Result<T>,
    ) -> sqlx::Result<Vec<T>> {
        match self.direct.as_ref().map(|direct| direct.read(sql, &values, &read)) {
            Some(Ok(rows)) => return Ok(rows),
            // The pool may wait for a lock, and names a fault as it does for any other statement.
            Some(Err(cause)) => tracing::debug!(%cause, "a direct read failed"),
            None => {}
        }
        let rows = Value::bind_all(sql.to_owned(), values).fetch_all(&self.reader).await?;
        rows.iter().map(|row| read(&Row::Pooled(row))).collect()
    }
}

/// No connection is held across an `await`, so there are never more than there are async threads.
pub struct Direct {
    file: PathBuf,
    idle: Mutex<Vec<Connection>>,
}

impl Direct {
    pub fn new(file: PathBuf) -> Self {
        Self { file, idle: Mutex::default() }
    }

    pub fn file(&self) -> &Path {
        &self.file
    }

    pub fn close(&self) {
        self.idle().clear();
    }

    fn read<T>(
        &self,
        sql: &str,
        values: &[Value],
        read: impl Fn(&Row) -> sqlx::Result<T>,
    ) -> anyhow::Result<Vec<T>> {
        let idle = self.idle().pop();
        let connection = idle.map_or_else(|| self.connect(), Ok)?;
        let rows = connection
            .prepare_cached(sql)?
            .query_and_then(params_from_iter(values.iter().map(as_parameter)), |row| {
                anyhow::Ok(read(&Row::Direct(row, &Vec::from_iter(row.as_ref().column_names())))?)
            })?
            .collect();
        self.idle().push(connection);
        rows
    }

    fn connect(&self) -> rusqlite::Result<Connection> {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(&self.file, flags)?;
        connection.busy_timeout(Duration::ZERO)?;
        // Or SQLite plans some statements again for each new value.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        Ok(connection)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Connection>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn as_parameter(value: &Value) -> &dyn ToSql {
    match value {
        Value::Number(number) => number,
        Value::Text(text) => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQL: &str = "SELECT value, NULL AS blank, $1 AS number FROM pairs WHERE name = $2";

    fn read(row: &Row) -> sqlx::Result<(String, Option<String>, i64)> {
        Ok((row.get("value")?, row.get("blank")?, row.get("number")?))
    }

    async fn temporary() -> (Db, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        let db = Db::open_sqlite(&folder.path().join("test.db")).await.unwrap();
        sqlx::query("CREATE TABLE pairs (name TEXT PRIMARY KEY, value TEXT)")
            .execute(db.writer())
            .await
            .unwrap();
        (db, folder)
    }

    async fn set(db: &Db, name: &str, value: &str) {
        sqlx::query("REPLACE INTO pairs VALUES ($1, $2)")
            .bind(name)
            .bind(value)
            .execute(db.writer())
            .await
            .unwrap();
    }

    #[tokio::test]
    async fn both_drivers_give_the_last_commit() {
        let (db, _folder) = temporary().await;
        let (direct, pooled) = (db.direct.as_ref().unwrap(), Db { direct: None, ..db.clone() });
        let values = [Value::from(i64::MAX), Value::from("ключ")];
        for text in ["first", "sécond"] {
            set(&db, "ключ", text).await;
            let expected = [(text.to_owned(), None, i64::MAX)];
            assert_eq!(direct.read(SQL, &values, read).unwrap(), expected);
            assert_eq!(pooled.look_up(SQL, values.to_vec(), read).await.unwrap(), expected);
        }
    }

    #[tokio::test]
    async fn the_pool_answers_when_a_direct_read_cannot() {
        let (db, folder) = temporary().await;
        set(&db, "key", "value").await;
        let db = Db { direct: Some(Direct::new(folder.path().join("absent")).into()), ..db };
        assert_eq!(db.look_up(SQL, vec![Value::from(1), "key".into()], read).await.unwrap().len(), 1);
    }
}

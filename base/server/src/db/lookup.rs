//! Fast reads by key, for the few rows that nearly every request needs, such as a session and its user. Each sees the
//! last commit.

use super::{
    handle::Db,
    row::{Row, Value},
};

impl Db {
    /// Reads a few rows through an index. Do not use it for any other statement, which would block an async thread. The
    /// placeholders must first appear in order.
    pub async fn look_up<T>(
        &self,
        sql: &str,
        values: Vec<Value>,
        read: impl Fn(&Row) -> sqlx::Result<T>,
    ) -> sqlx::Result<Vec<T>> {
        match self
            .direct
            .as_ref()
            .and_then(|direct| direct.attempt(|reader| reader.read(sql, &values, &read)))
        {
            Some(rows) => Ok(rows),
            None => self.read_through_pool(sql, values, read).await,
        }
    }

    /// Like [`Self::look_up`], but cached until the next commit. `read` must depend on nothing but the row.
    pub async fn look_up_often<T: Clone + Send + 'static>(
        &self,
        sql: &'static str,
        values: Vec<Value>,
        read: impl Fn(&Row) -> sqlx::Result<T>,
    ) -> sqlx::Result<Vec<T>> {
        let key = (sql, values);
        match self.direct.as_ref().and_then(|direct| direct.attempt(|reader| reader.read_cached(&key, &read)))
        {
            Some(rows) => Ok(rows),
            None => self.read_through_pool(sql, key.1, read).await,
        }
    }

    async fn read_through_pool<T>(
        &self,
        sql: &str,
        values: Vec<Value>,
        read: impl Fn(&Row) -> sqlx::Result<T>,
    ) -> sqlx::Result<Vec<T>> {
        let rows = Value::bind_all(sql.to_owned(), values).fetch_all(&self.reader).await?;
        rows.iter().map(|row| read(&Row::Pooled(row))).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::db::direct::Direct;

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
            assert_eq!(direct.attempt(|reader| reader.read(SQL, &values, read)).unwrap(), expected);
            assert_eq!(pooled.look_up(SQL, values.to_vec(), read).await.unwrap(), expected);
        }
    }

    #[tokio::test]
    async fn a_row_is_remembered_only_until_anyone_commits() {
        let (db, folder) = temporary().await;
        let another = rusqlite::Connection::open(folder.path().join("test.db")).unwrap();
        let reads = Cell::new(0);
        let value_of = async |name: &str| {
            let counted = |row: &Row| read(row).inspect(|_| reads.set(reads.get() + 1));
            let rows = db.look_up_often(SQL, vec![Value::from(1), name.into()], counted).await.unwrap();
            rows.into_iter().next().map(|row| row.0)
        };
        set(&db, "key", "first").await;
        set(&db, "other", "its own").await;
        for _ in 0..3 {
            assert_eq!(value_of("key").await.unwrap(), "first");
            assert_eq!(value_of("other").await.unwrap(), "its own");
        }
        assert_eq!(reads.get(), 2);

        set(&db, "key", "second").await;
        // A plain read meets the commit first.
        db.look_up(SQL, vec![Value::from(1), "other".into()], read).await.unwrap();
        assert_eq!(value_of("key").await.unwrap(), "second");
        another.execute_batch("UPDATE pairs SET value = 'third'; PRAGMA wal_checkpoint(TRUNCATE)").unwrap();
        assert_eq!(value_of("key").await.unwrap(), "third");
        another.execute_batch("DELETE FROM pairs").unwrap();
        assert_eq!(value_of("key").await, None);
    }

    #[tokio::test]
    async fn the_pool_answers_when_a_direct_read_cannot() {
        let (db, folder) = temporary().await;
        set(&db, "key", "value").await;
        let db = Db { direct: Some(Direct::new(folder.path().join("absent")).into()), ..db };
        assert_eq!(db.look_up(SQL, vec![Value::from(1), "key".into()], read).await.unwrap().len(), 1);
        assert_eq!(db.look_up_often(SQL, vec![Value::from(1), "key".into()], read).await.unwrap().len(), 1);
    }
}

//! Builds statements that run on SQLite and PostgreSQL alike.
//!
//! Only text written in the program can join a statement; every other value is bound.
//! (sqlx's own builder writes `?` for the `Any` driver, which PostgreSQL does not take.)

use std::fmt::Write;

use futures_util::TryStreamExt;
use picket_base::db::Value;
use sqlx::{
    Any, AnyConnection, FromRow,
    any::{AnyArguments, AnyRow},
    query::Query,
};

use crate::error::Result;

/// How many values go in one list, well within what either database takes.
pub const BATCH: usize = 500;

pub struct Sql {
    text: String,
    values: Vec<Value>,
}

impl Sql {
    pub fn new(text: &'static str) -> Self {
        Self { text: text.to_owned(), values: Vec::new() }
    }

    pub fn then(mut self, text: &'static str) -> Self {
        self.text.push_str(text);
        self
    }

    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        // Writing to a `String` cannot fail.
        let _ = write!(self.text, "${}", self.values.len());
        self
    }

    pub fn nullable(self, value: Option<impl Into<Value>>) -> Self {
        match value {
            Some(value) => self.bind(value),
            None => self.then("NULL"),
        }
    }

    /// `(a, b, c)`. There must be at least one.
    pub fn list(self, values: impl IntoIterator<Item: Into<Value>>) -> Self {
        self.then("(").joined(values, ", ", Self::bind).then(")")
    }

    pub fn joined<T>(
        mut self,
        items: impl IntoIterator<Item = T>,
        separator: &'static str,
        write: impl Fn(Self, T) -> Self,
    ) -> Self {
        for (index, item) in items.into_iter().enumerate() {
            self = write(if index == 0 { self } else { self.then(separator) }, item);
        }
        self
    }

    /// Gives the number of rows changed.
    pub async fn execute(self, db: &mut AnyConnection) -> Result<u64> {
        Ok(self.build().execute(db).await?.rows_affected())
    }

    pub async fn rows<T: for<'r> FromRow<'r, AnyRow>>(self, db: &mut AnyConnection) -> Result<Vec<T>> {
        let rows = self.build().fetch_all(db).await?;
        Ok(rows.iter().map(T::from_row).collect::<Result<_, _>>()?)
    }

    pub async fn row<T: for<'r> FromRow<'r, AnyRow>>(self, db: &mut AnyConnection) -> Result<Option<T>> {
        Ok(self.build().fetch_optional(db).await?.as_ref().map(T::from_row).transpose()?)
    }

    /// For a statement that always gives one number.
    pub async fn number(self, db: &mut AnyConnection) -> Result<i64> {
        let (number,) = self.row(db).await?.ok_or(sqlx::Error::RowNotFound)?;
        Ok(number)
    }

    /// For more rows than should be held at once.
    pub async fn for_each(
        self,
        db: &mut AnyConnection,
        mut take: impl FnMut(&AnyRow) -> Result<()>,
    ) -> Result<()> {
        let mut rows = self.build().fetch(db);
        while let Some(row) = rows.try_next().await? {
            take(&row)?;
        }
        Ok(())
    }

    pub fn into_parts(self) -> (String, Vec<Value>) {
        (self.text, self.values)
    }

    fn build(self) -> Query<'static, Any, AnyArguments> {
        Value::bind_all(self.text, self.values)
    }
}

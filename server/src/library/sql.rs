//! Builds statements that run on SQLite and PostgreSQL alike.
//!
//! Only text written in the program can join a statement; every other value is bound.
//! (sqlx's own builder writes `?` for the `Any` driver, which PostgreSQL does not take.)

use std::fmt::Write;

use sqlx::{
    Any, AnyConnection, FromRow,
    any::{AnyArguments, AnyRow},
    query::Query,
};

use crate::{db::Value, error::Result};

/// How many values go in one list, well within what either database takes.
pub const BATCH: usize = 500;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Sql {
    text: String,
    values: Vec<Value>,
}

/// Something that is true or false of a row of `images`.
pub trait Condition {
    fn write(&self, sql: Sql) -> Sql;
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

    pub fn condition(self, condition: &impl Condition) -> Self {
        condition.write(self.then("(")).then(")")
    }

    pub fn and(self, condition: &impl Condition) -> Self {
        self.then(" AND ").condition(condition)
    }

    /// The condition as a column of 1 or 0, since the two databases differ on booleans.
    pub fn flag(self, condition: &impl Condition) -> Self {
        self.then("CAST(CASE WHEN ").condition(condition).then(" THEN 1 ELSE 0 END AS BIGINT)")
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

    pub fn size_in_bytes(&self) -> usize {
        let size = |value: &Value| if let Value::Text(text) = value { text.len() } else { size_of::<i64>() };
        self.text.len() + self.values.iter().map(size).sum::<usize>()
    }

    pub fn into_parts(self) -> (String, Vec<Value>) {
        (self.text, self.values)
    }

    fn build(self) -> Query<'static, Any, AnyArguments> {
        Value::bind_all(self.text, self.values)
    }
}

//! The values that a statement takes, and the rows that it returns.

use rusqlite::types::FromSql;
use sqlx::{
    Any, AssertSqlSafe, Decode, Row as _, Type,
    any::{AnyArguments, AnyRow},
    query::Query,
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Number(i64),
    Text(String),
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl From<&i64> for Value {
    fn from(number: &i64) -> Self {
        Self::Number(*number)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl Value {
    /// A statement with its values bound, in order.
    pub fn bind_all(sql: String, values: Vec<Self>) -> Query<'static, Any, AnyArguments> {
        values.into_iter().fold(sqlx::query(AssertSqlSafe(sql)), |query, value| match value {
            Self::Number(number) => query.bind(number),
            Self::Text(text) => query.bind(text),
        })
    }
}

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

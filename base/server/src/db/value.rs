//! What a statement can be given.

use sqlx::{Any, AssertSqlSafe, any::AnyArguments, query::Query};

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

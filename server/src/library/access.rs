//! What a caller may do, and to which images.

use std::fmt;

use picket_api::auth::Permission;

use super::{
    query::Query,
    sql::{Condition, Sql},
};
use crate::error::Result;

/// A scope for each permission. Keeping them apart is what stops an editor of `cats`
/// who may also view everything from editing a dog.
#[derive(Clone, Debug)]
pub struct Access {
    pub(super) read: Scope,
    pub(super) upload: Scope,
    pub(super) edit: Scope,
    pub(super) delete: Scope,
}

impl Access {
    /// `scopes` gives, for a permission, the scope of each of the caller's roles that grants it.
    pub fn new<'a, S>(scopes: impl Fn(Permission) -> S) -> Result<Self>
    where
        S: IntoIterator<Item = &'a str>,
    {
        Ok(Self {
            read: Scope::parse(scopes(Permission::Read))?,
            upload: Scope::parse(scopes(Permission::Upload))?,
            edit: Scope::parse(scopes(Permission::Edit))?,
            delete: Scope::parse(scopes(Permission::Delete))?,
        })
    }
}

/// The images that match any of some queries, one for each role. With no query, there are none.
#[derive(Clone, Debug)]
pub struct Scope {
    queries: Vec<Query>,
    /// As they were written, for telling a caller why they were refused.
    texts: Vec<String>,
}

impl Scope {
    pub(super) fn parse<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let mut texts: Vec<String> = texts.into_iter().map(|text| text.trim().to_owned()).collect();
        if texts.iter().any(String::is_empty) {
            texts = vec![String::new()];
        }
        Ok(Self { queries: texts.iter().map(|text| Query::parse(text)).collect::<Result<_>>()?, texts })
    }

    pub fn is_written_as(&self, text: &str) -> bool {
        self.texts == [text]
    }

    pub fn queries(&self) -> &[Query] {
        &self.queries
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "“{}”", self.texts.join("” or “"))
    }
}

impl Condition for Scope {
    fn write(&self, sql: Sql) -> Sql {
        if self.queries.is_empty() {
            sql.then("FALSE")
        } else {
            sql.joined(&self.queries, " OR ", Sql::condition)
        }
    }
}

/// What a caller is shown: images that they may read, and what is in the trash that they could restore.
pub enum Shelf<'a> {
    Gallery(&'a Access),
    Trash(&'a Access),
    Both(&'a Access),
}

impl Condition for Shelf<'_> {
    fn write(&self, sql: Sql) -> Sql {
        match *self {
            Self::Gallery(access) => sql.then("deleted_at IS NULL").and(&access.read),
            Self::Trash(access) => sql.then("deleted_at IS NOT NULL").and(&access.delete),
            Self::Both(access) => {
                sql.condition(&Self::Gallery(access)).then(" OR ").condition(&Self::Trash(access))
            }
        }
    }
}

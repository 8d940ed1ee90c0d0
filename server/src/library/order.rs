//! The orders that lists come in, and places within them.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use picket_api::library::Sort;

use super::{
    id::ImageId,
    record::Facts,
    sql::{Condition, Sql},
    tag::fold,
};
use crate::{
    db::Value,
    error::{Error, Result},
};

/// By one column, then by id, so that no two images tie.
#[derive(Clone, Copy)]
pub struct Order {
    column: Column,
    descending: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Added,
    Name,
    Size,
    Deleted,
}

impl Column {
    const fn name(self) -> &'static str {
        match self {
            Self::Added => "created_at",
            Self::Name => "folded_name",
            Self::Size => "size_bytes",
            Self::Deleted => "deleted_at",
        }
    }
}

impl From<Sort> for Order {
    fn from(sort: Sort) -> Self {
        let (column, descending) = match sort {
            Sort::Newest => (Column::Added, true),
            Sort::Oldest => (Column::Added, false),
            Sort::Name => (Column::Name, false),
            Sort::Largest => (Column::Size, true),
        };
        Self { column, descending }
    }
}

impl Order {
    pub const LAST_DELETED_FIRST: Self = Self { column: Column::Deleted, descending: true };

    pub fn reversed(self) -> Self {
        Self { descending: !self.descending, ..self }
    }

    pub fn sort(self, sql: Sql) -> Sql {
        let direction = if self.descending { " DESC" } else { " ASC" };
        sql.then(" ORDER BY ").then(self.column.name()).then(direction).then(", id").then(direction)
    }

    pub fn after(self, image: &Facts) -> After {
        let key = match self.column {
            Column::Added => Value::Number(image.created_at),
            Column::Name => Value::Text(fold(&image.filename)),
            Column::Size => Value::Number(image.size_bytes.cast_signed()),
            Column::Deleted => Value::Number(image.deleted_at.unwrap_or_default()),
        };
        After { order: self, key, id: image.id.clone() }
    }

    pub fn after_cursor(self, cursor: &str) -> Result<After> {
        let read = || {
            let text = String::from_utf8(URL_SAFE_NO_PAD.decode(cursor).ok()?).ok()?;
            let (id, key) = text.strip_prefix(&self.label())?.split_once(' ')?;
            let key = match self.column {
                Column::Name if key.contains(char::is_control) => return None,
                Column::Name => key.into(),
                _ => Value::Number(key.parse().ok()?),
            };
            Some(After { order: self, key, id: ImageId::parse(id).ok()? })
        };
        read().ok_or_else(|| Error::InvalidRequest("This cursor is not from a list in this order".into()))
    }

    fn label(self) -> String {
        format!("{}{} ", if self.descending { '-' } else { '+' }, self.column.name())
    }
}

/// The images that follow one image. It is made of what the caller has seen of that image and
/// nothing else, so it tells of no other, and it keeps its place when images come and go.
pub struct After {
    order: Order,
    key: Value,
    id: ImageId,
}

impl After {
    pub fn to_cursor(&self) -> String {
        let key = match &self.key {
            Value::Number(number) => number.to_string(),
            Value::Text(text) => text.clone(),
        };
        URL_SAFE_NO_PAD.encode(format!("{}{} {key}", self.order.label(), self.id))
    }
}

impl Condition for After {
    fn write(&self, sql: Sql) -> Sql {
        let comparison = if self.order.descending { ", id) < " } else { ", id) > " };
        sql.then("(")
            .then(self.order.column.name())
            .then(comparison)
            .list([self.key.clone(), (&self.id).into()])
    }
}

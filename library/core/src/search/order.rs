//! The orders that lists come in, and places within them.

use std::borrow::Cow;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use picket_api::library::Sort;

use super::{
    id::{IdBytes, ImageId},
    record::Facts,
    words::fold,
};
use crate::error::{Error, Result};

/// By one column, then by id, so that no two images tie.
#[derive(Clone, Copy)]
pub struct Order {
    pub column: Column,
    pub descending: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Added,
    Name,
    Size,
    /// Or added, where there is no date.
    Taken,
    Deleted,
}

impl Column {
    pub const ALL: [Self; 5] = [Self::Added, Self::Name, Self::Size, Self::Taken, Self::Deleted];

    /// It is part of cursors, which callers may keep.
    const fn name(self) -> &'static str {
        match self {
            Self::Added => "created_at",
            Self::Name => "folded_name",
            Self::Size => "size_bytes",
            Self::Taken => "taken_at",
            Self::Deleted => "deleted_at",
        }
    }
}

/// Where an image is in an order. It is made of what the caller has seen of that image and
/// nothing else, so it tells of no other, and it keeps its meaning when images come and go.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Place<'a> {
    pub key: Key<'a>,
    pub id: IdBytes,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Key<'a> {
    Number(i64),
    Text(Cow<'a, str>),
}

impl From<Sort> for Order {
    fn from(sort: Sort) -> Self {
        let (column, descending) = match sort {
            Sort::Newest => (Column::Added, true),
            Sort::Oldest => (Column::Added, false),
            Sort::Name => (Column::Name, false),
            Sort::Largest => (Column::Size, true),
            Sort::Taken => (Column::Taken, true),
            Sort::TakenOldest => (Column::Taken, false),
        };
        Self { column, descending }
    }
}

impl Order {
    pub const LAST_DELETED_FIRST: Self = Self { column: Column::Deleted, descending: true };

    pub fn reversed(self) -> Self {
        Self { descending: !self.descending, ..self }
    }

    pub fn place_of(self, image: &Facts) -> Place<'static> {
        let key = match self.column {
            Column::Added => Key::Number(image.created_at),
            Column::Name => Key::Text(fold(&image.filename).into()),
            Column::Size => Key::Number(image.size_bytes.cast_signed()),
            Column::Taken => {
                Key::Number(image.details.taken_at.known().map_or(image.created_at, |at| at.milliseconds()))
            }
            Column::Deleted => Key::Number(image.deleted_at.unwrap_or_default()),
        };
        Place { key, id: image.id.to_bytes() }
    }

    pub fn cursor_at(self, place: &Place) -> String {
        let key = match &place.key {
            Key::Number(number) => number.to_string(),
            Key::Text(text) => text.to_string(),
        };
        URL_SAFE_NO_PAD.encode(format!("{}{} {key}", self.label(), ImageId::from_bytes(place.id)))
    }

    pub fn read_cursor(self, cursor: &str) -> Result<Place<'static>> {
        let read = || {
            let text = String::from_utf8(URL_SAFE_NO_PAD.decode(cursor).ok()?).ok()?;
            let (id, key) = text.strip_prefix(&self.label())?.split_once(' ')?;
            let key = match self.column {
                Column::Name if key.contains(char::is_control) => return None,
                Column::Name => Key::Text(key.to_owned().into()),
                _ => Key::Number(key.parse().ok()?),
            };
            Some(Place { key, id: ImageId::parse(id).ok()?.to_bytes() })
        };
        read().ok_or_else(|| Error::InvalidRequest("This cursor is not from a list in this order".into()))
    }

    fn label(self) -> String {
        format!("{}{} ", if self.descending { '-' } else { '+' }, self.column.name())
    }
}

//! The orders that lists come in, and positions within them.

use std::borrow::Cow;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use picket_api::library::Sort;
use picket_query::{IdBytes, fold};

use crate::{
    error::{Error, Result},
    model::{id::ImageId, image::ImageMeta},
};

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
    /// The date taken, or the time of adding where there is no date.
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
pub struct Position<'a> {
    pub key: SortKey<'a>,
    pub id: IdBytes,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum SortKey<'a> {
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

    pub fn position_of(self, image: &ImageMeta) -> Position<'static> {
        let key = match self.column {
            Column::Added => SortKey::Number(image.created_at),
            Column::Name => SortKey::Text(fold(&image.filename).into()),
            Column::Size => SortKey::Number(image.size_bytes.cast_signed()),
            Column::Taken => SortKey::Number(
                image.details.taken_at.known().map_or(image.created_at, |at| at.milliseconds()),
            ),
            Column::Deleted => SortKey::Number(image.deleted_at.unwrap_or_default()),
        };
        Position { key, id: image.id.to_bytes() }
    }

    pub fn cursor_at(self, position: &Position) -> String {
        let key = match &position.key {
            SortKey::Number(number) => number.to_string(),
            SortKey::Text(text) => text.to_string(),
        };
        URL_SAFE_NO_PAD.encode(format!("{}{} {key}", self.label(), ImageId::from_bytes(position.id)))
    }

    pub fn read_cursor(self, cursor: &str) -> Result<Position<'static>> {
        let read = || {
            let text = String::from_utf8(URL_SAFE_NO_PAD.decode(cursor).ok()?).ok()?;
            let (id, key) = text.strip_prefix(&self.label())?.split_once(' ')?;
            let key = match self.column {
                Column::Name if key.contains(char::is_control) => return None,
                Column::Name => SortKey::Text(key.to_owned().into()),
                _ => SortKey::Number(key.parse().ok()?),
            };
            Some(Position { key, id: ImageId::parse(id).ok()?.to_bytes() })
        };
        read().ok_or_else(|| Error::InvalidRequest("This cursor is not from a list in this order".into()))
    }

    fn label(self) -> String {
        format!("{}{} ", if self.descending { '-' } else { '+' }, self.column.name())
    }
}

//! An image in its three forms: its metadata, its row in the database, and what one caller is shown of it.

use picket_base::{clock::DAY, version};
use picket_media::{Colours, Details, Shape};
use picket_query::{Format, IdBytes, PRIVATE, Searchable, TakenAt};
use serde::{Deserialize, Serialize};

use super::id::ImageId;

pub const TIME_IN_TRASH_MS: i64 = 30 * DAY;

/// Someone who has uploaded an image or made a link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Person {
    pub id: String,
    /// Their name at that time.
    pub name: String,
}

/// An image's own metadata, which is the same whoever asks. With the bytes and the tags, it is all that a backup needs.
#[derive(Clone, Debug, PartialEq)]
pub struct ImageMeta {
    pub id: ImageId,
    pub filename: String,
    pub shape: Shape,
    pub colours: Option<Colours>,
    pub size_bytes: u64,
    pub sha256: String,
    pub created_at: i64,
    pub deleted_at: Option<i64>,
    pub details: Details,
    pub uploader: Option<Person>,
}

impl ImageMeta {
    /// When it leaves the trash for good, if it is there.
    pub fn purge_at(&self) -> Option<i64> {
        self.deleted_at.map(|time| time + TIME_IN_TRASH_MS)
    }

    /// The limit for decoding it again, so that a stored image stays readable if `MAX_PIXELS` is lowered.
    pub(crate) fn pixels(&self) -> u64 {
        u64::from(self.shape.width) * u64::from(self.shape.height)
    }
}

/// An image as the database has it, before any scope is applied.
#[derive(Clone)]
pub struct ImageRow {
    /// The row's number, by which other tables and the search index refer to it. Callers never see it.
    pub(crate) seq: i64,
    pub meta: ImageMeta,
    /// Sorted.
    pub tags: Vec<String>,
    /// The ids of the links that list it.
    pub(crate) links: Vec<String>,
}

impl ImageRow {
    /// A row that has not been stored, for checking against scopes.
    pub(crate) fn unsaved(meta: ImageMeta, tags: Vec<String>) -> Self {
        Self { seq: 0, meta, tags, links: Vec::new() }
    }

    pub(crate) fn area(&self) -> Area {
        if self.meta.deleted_at.is_some() { Area::Trash } else { Area::Gallery }
    }

    pub(crate) fn is_private(&self) -> bool {
        self.tags.iter().any(|tag| tag == PRIVATE)
    }

    pub(crate) fn version(&self) -> String {
        version::of(&(self.meta.id.as_str(), &self.tags, self.meta.details.to_texts()))
    }
}

impl Searchable for ImageRow {
    fn id_bytes(&self) -> IdBytes {
        self.meta.id.to_bytes()
    }

    fn filename(&self) -> &str {
        &self.meta.filename
    }

    fn format(&self) -> Format {
        self.meta.shape.format
    }

    fn sha256(&self) -> &str {
        &self.meta.sha256
    }

    fn tags(&self) -> &[String] {
        &self.tags
    }

    fn caption(&self) -> Option<&str> {
        self.meta.details.caption.known().map(String::as_str)
    }

    fn taken_at(&self) -> Option<TakenAt> {
        self.meta.details.taken_at.known().copied()
    }

    fn uploader(&self) -> Option<(&str, &str)> {
        self.meta.uploader.as_ref().map(|Person { id, name }| (id.as_str(), name.as_str()))
    }

    fn links(&self) -> &[String] {
        &self.links
    }
}

/// Where an image is: in the gallery, or in the trash.
#[derive(Clone, Copy, PartialEq)]
pub enum Area {
    Gallery,
    Trash,
}

/// An image as one caller sees it.
#[derive(Clone, Debug, PartialEq)]
pub struct ImageView {
    pub meta: ImageMeta,
    /// Sorted.
    pub tags: Vec<String>,
    pub may_edit: bool,
    pub may_delete: bool,
    /// Only those who may edit the image get its version.
    pub version: Option<String>,
}

//! Where bytes are kept.

mod bucket;
mod disk;
mod staging;

use std::{fmt, ops::Range, time::Duration};

use async_trait::async_trait;
use bytes::Bytes;
use futures_util::stream::BoxStream;

pub use self::{
    bucket::{Bucket, BucketSettings},
    disk::Disk,
    staging::{Incoming, Staged, Staging, sha256_of},
};
use super::{
    id::ImageId,
    picture::{Format, ThumbnailSize},
};
use crate::error::Result;

pub type Chunks = BoxStream<'static, Result<Bytes>>;

pub const ORIGINALS: &str = "originals";

/// All of a file, however long.
pub const WHOLE: Range<u64> = 0..u64::MAX;

/// How long `length` bytes take over the slowest line that we wait for: 10 kB a second.
pub fn time_to_send(length: u64) -> Duration {
    Duration::from_millis(length / 10)
}

#[async_trait]
pub trait Store: Send + Sync {
    /// Stores `file`, replacing any other. A reader sees all of it or none, and once this returns it survives a power cut.
    async fn put(&self, key: &Key, file: Staged) -> Result<()>;

    /// `None` if there is no such file.
    async fn length(&self, key: &Key) -> Result<Option<u64>>;

    /// `range` is [`WHOLE`], or some bytes that the file has. `None` if there is no such file.
    async fn read(&self, key: &Key, range: Range<u64>) -> Result<Option<Chunks>>;

    /// Succeeds also if there is no such file.
    async fn remove(&self, key: &Key) -> Result<()>;

    /// The names of the files and folders that are directly in `folder`. None if there is no such folder.
    async fn list(&self, folder: &str) -> Result<Vec<String>>;

    /// Whether the store can be reached at all.
    async fn check(&self) -> Result<()>;
}

/// A stored file's name: a relative path made of an id and fixed words, never of a user's text.
///
/// Files go by image and not by content. So no two images share one, and deleting an image
/// cannot race with an upload of the same bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Key(String);

/// A file that is made from an original.
#[derive(Clone, Copy)]
pub enum Part {
    Thumbnail(ThumbnailSize),
    Recipe,
    Copy,
}

impl Key {
    pub fn original(id: &ImageId, format: Format) -> Self {
        Self::new(ORIGINALS, id, format.extension())
    }

    pub fn derived(id: &ImageId, part: Part) -> Self {
        match part {
            Part::Thumbnail(size) => Self::new("derived", id, format_args!("{}.webp", size.edge())),
            Part::Recipe => Self::new("derived", id, "recipe.json"),
            Part::Copy => Self::new("derived", id, "copy"),
        }
    }

    /// Every file that can be made from an image's original.
    pub fn all_derived(id: &ImageId) -> impl Iterator<Item = Self> {
        let parts = ThumbnailSize::ALL.map(Part::Thumbnail).into_iter().chain([Part::Recipe, Part::Copy]);
        parts.map(|part| Self::derived(id, part))
    }

    /// The id's first two characters spread files over 256 folders.
    fn new(area: &str, id: &ImageId, ending: impl fmt::Display) -> Self {
        Self(format!("{area}/{}/{id}.{ending}", &id.as_str()[..2]))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

//! The interface of a file store, and the names of the files in it.

use std::{fmt, ops::Range, time::Duration};

use anyhow::anyhow;
use async_trait::async_trait;
use bytes::Bytes;
use futures_util::{TryStreamExt, future::join_all, stream::BoxStream};
use picket_media::ThumbnailSize;
use picket_query::Format;

use super::staging::StagedFile;
use crate::{
    error::{Error, Result},
    model::id::ImageId,
};

pub type ByteStream = BoxStream<'static, Result<Bytes>>;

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
    async fn put(&self, key: &Key, file: StagedFile) -> Result<()>;

    /// `None` if there is no such file.
    async fn length(&self, key: &Key) -> Result<Option<u64>>;

    /// `range` is [`WHOLE`], or some bytes that the file has. `None` if there is no such file.
    async fn read(&self, key: &Key, range: Range<u64>) -> Result<Option<ByteStream>>;

    /// Succeeds also if there is no such file.
    async fn remove(&self, key: &Key) -> Result<()>;

    /// The names of the files and folders that are directly in `folder`. None if there is no such folder.
    async fn list(&self, folder: &str) -> Result<Vec<String>>;

    /// Whether the store can be reached at all.
    async fn check(&self) -> Result<()>;
}

impl dyn Store {
    pub async fn read_whole(&self, key: &Key) -> Result<Option<Vec<u8>>> {
        match self.read(key, WHOLE).await? {
            Some(chunks) => collect(chunks).await.map(Some),
            None => Ok(None),
        }
    }

    pub async fn remove_all(&self, keys: impl Iterator<Item = Key>) -> Result<()> {
        let remove = async |key: Key| {
            let named = |cause| Error::Unavailable(anyhow!("cannot remove {key}: {cause}"));
            self.remove(&key).await.map_err(named)
        };
        join_all(Vec::from_iter(keys.map(remove))).await.into_iter().collect()
    }

    /// The message of a failure that concerns one file. If the whole store is unreachable, that is an error instead.
    pub async fn unless_outage(&self, failure: Error) -> Result<String> {
        self.check().await.map(|()| failure.to_string())
    }
}

pub async fn collect(mut chunks: ByteStream) -> Result<Vec<u8>> {
    let Some(first) = chunks.try_next().await? else { return Ok(Vec::new()) };
    // A thumbnail comes in one chunk, which is then not copied.
    let mut bytes = Vec::from(first);
    while let Some(chunk) = chunks.try_next().await? {
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

pub fn missing_file(key: &Key) -> Error {
    Error::Internal(anyhow!(
        "the stored file {key} is missing or cut short; `picket verify` lists such files"
    ))
}

/// A stored file's name: a relative path made of an id and fixed words, never of a user's text.
///
/// Files go by image and not by content. So no two images share one, and deleting an image
/// cannot race with an upload of the same bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Key(pub(super) String);

/// A file that is made from an original.
#[derive(Clone, Copy)]
pub enum DerivedFile {
    Thumbnail(ThumbnailSize),
    Recipe,
    Copy,
}

impl Key {
    pub fn original(id: &ImageId, format: Format) -> Self {
        Self::new(ORIGINALS, id, format.extension())
    }

    pub fn derived(id: &ImageId, part: DerivedFile) -> Self {
        match part {
            DerivedFile::Thumbnail(size) => Self::new("derived", id, format_args!("{}.webp", size.edge())),
            DerivedFile::Recipe => Self::new("derived", id, "recipe.json"),
            DerivedFile::Copy => Self::new("derived", id, "copy"),
        }
    }

    /// Every file that can be made from an image's original.
    pub fn all_derived(id: &ImageId) -> impl Iterator<Item = Self> {
        let parts = ThumbnailSize::ALL
            .map(DerivedFile::Thumbnail)
            .into_iter()
            .chain([DerivedFile::Recipe, DerivedFile::Copy]);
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

#[cfg(test)]
mod tests {
    use futures_util::{StreamExt, stream};

    #[tokio::test]
    async fn an_empty_stream_is_not_asked_again() {
        // This kind panics if it is.
        let empty = stream::unfold((), |()| async { None });
        assert!(super::collect(empty.boxed()).await.unwrap().is_empty());
    }
}

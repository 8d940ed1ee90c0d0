//! Checks stored files against their rows.

use std::io::Write;

use futures_util::StreamExt;
use picket_media::ThumbnailSize;
use sha2::{Digest, Sha256};

use super::housekeeping::Maintenance;
use crate::{
    error::Result,
    files::storage::store::{DerivedFile, Key, WHOLE},
    model::image::ImageMeta,
};

/// The state of an image's original.
#[derive(Clone, Debug, PartialEq)]
pub enum OriginalState {
    Intact,
    Missing,
    Altered,
    /// With the cause, such as a failing disk. An outage of the whole store is an error instead.
    Unreadable(String),
    /// The image was deleted for good after its record was read, so nothing is wrong.
    Purged,
}

impl ImageMeta {
    /// Where the original is kept, within the library's storage.
    pub fn stored_as(&self) -> String {
        Key::original(&self.id, self.shape.format).to_string()
    }
}

impl Maintenance {
    /// Reads an original into `copy`, checking it on the way.
    pub async fn check_original(&self, image: &ImageMeta, mut copy: impl Write) -> Result<OriginalState> {
        let key = Key::original(&image.id, image.shape.format);
        let mut chunks = match self.files.store.read(&key, WHOLE).await {
            Ok(Some(chunks)) => chunks,
            Ok(None) if self.catalog.still_has(image).await? => return Ok(OriginalState::Missing),
            Ok(None) => return Ok(OriginalState::Purged),
            Err(error) => return self.files.store.unless_outage(error).await.map(OriginalState::Unreadable),
        };
        let mut hasher = Sha256::new();
        while let Some(chunk) = chunks.next().await {
            let chunk = match chunk {
                Ok(chunk) => chunk,
                Err(error) => {
                    return self.files.store.unless_outage(error).await.map(OriginalState::Unreadable);
                }
            };
            hasher.update(&chunk);
            copy.write_all(&chunk)?;
        }
        Ok(if hex::encode(hasher.finalize()) == image.sha256 {
            OriginalState::Intact
        } else {
            OriginalState::Altered
        })
    }

    /// Whether the files that are made at upload are there, and every thumbnail and copy can be read.
    pub async fn has_intact_thumbnails(&self, image: &ImageMeta) -> Result<bool> {
        for part in ThumbnailSize::ALL.map(DerivedFile::Thumbnail).into_iter().chain([DerivedFile::Copy]) {
            let (is_needed, pixels) =
                (matches!(part, DerivedFile::Thumbnail(ThumbnailSize::Small)), image.pixels());
            let is_intact = match self.files.store.read_whole(&Key::derived(&image.id, part)).await? {
                Some(file) => self.files.workers.run(move || picket_media::is_intact(&file, pixels)).await?,
                None => !is_needed,
            };
            if !is_intact {
                return Ok(false);
            }
        }
        Ok(self.files.stored_recipe(image).await?.is_some())
    }

    /// The larger thumbnails are dropped, to be made again when someone wants them.
    pub async fn rebuild_thumbnails(&self, image: &ImageMeta) -> Result<()> {
        self.files.derive_again(image).await?;
        for size in [ThumbnailSize::Medium, ThumbnailSize::Large] {
            self.files.store.remove(&Key::derived(&image.id, DerivedFile::Thumbnail(size))).await?;
        }
        Ok(())
    }
}

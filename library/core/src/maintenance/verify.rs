//! Checks stored files against the records. It is for the host's command line, and takes no scope.

use std::io::Write;

use futures_util::StreamExt;
use sha2::{Digest, Sha256};

use super::{
    Library,
    derived::pixels_of,
    picture::{self, ThumbnailSize},
    record::Facts,
    storage::{Key, Part, WHOLE},
};
use crate::error::Result;

/// The state of an image's original.
#[derive(Clone, Debug, PartialEq)]
pub enum Original {
    Sound,
    Missing,
    Altered,
    /// With the cause, such as a failing disk. An outage of the whole store is an error instead.
    Unreadable(String),
    /// The image was deleted for good after its record was read, so nothing is wrong.
    Purged,
}

impl Facts {
    /// Where the original is kept, within the library's storage.
    pub fn stored_as(&self) -> String {
        Key::original(&self.id, self.shape.format).to_string()
    }
}

impl Library {
    /// Reads an original into `copy`, checking it on the way.
    pub async fn check_original(&self, image: &Facts, mut copy: impl Write) -> Result<Original> {
        let key = Key::original(&image.id, image.shape.format);
        let mut chunks = match self.store.read(&key, WHOLE).await {
            Ok(Some(chunks)) => chunks,
            Ok(None) if self.still_has(image).await? => return Ok(Original::Missing),
            Ok(None) => return Ok(Original::Purged),
            Err(error) => return self.unless_outage(error).await.map(Original::Unreadable),
        };
        let mut hasher = Sha256::new();
        while let Some(chunk) = chunks.next().await {
            let chunk = match chunk {
                Ok(chunk) => chunk,
                Err(error) => return self.unless_outage(error).await.map(Original::Unreadable),
            };
            hasher.update(&chunk);
            copy.write_all(&chunk)?;
        }
        Ok(if hex::encode(hasher.finalize()) == image.sha256 { Original::Sound } else { Original::Altered })
    }

    /// Whether the files that are made at upload are there, and every thumbnail and copy can be read.
    pub async fn has_sound_thumbnails(&self, image: &Facts) -> Result<bool> {
        for part in ThumbnailSize::ALL.map(Part::Thumbnail).into_iter().chain([Part::Copy]) {
            let (is_needed, pixels) =
                (matches!(part, Part::Thumbnail(ThumbnailSize::Small)), pixels_of(image));
            let is_sound = match self.read_whole(&Key::derived(&image.id, part)).await? {
                Some(file) => self.workers.run(move || picture::is_sound(&file, pixels)).await?,
                None => !is_needed,
            };
            if !is_sound {
                return Ok(false);
            }
        }
        Ok(self.stored_recipe(image).await?.is_some())
    }

    /// The larger thumbnails are dropped, to be made again when someone wants them.
    pub async fn rebuild_thumbnails(&self, image: &Facts) -> Result<()> {
        self.derive_again(image).await?;
        for size in [ThumbnailSize::Medium, ThumbnailSize::Large] {
            self.store.remove(&Key::derived(&image.id, Part::Thumbnail(size))).await?;
        }
        Ok(())
    }
}

//! The files that are made from an original. Any of them can be lost, and is made again when next wanted.

use std::{fs, path::Path};

use anyhow::anyhow;
use futures_util::{TryStreamExt, future::join_all};

use super::{
    Library,
    id::{ImageId, no_such_image},
    picture::{self, Colours, Prepared, Recipe, Shape, ThumbnailSize},
    record::Facts,
    sql::Sql,
    storage::{self, Chunks, Key, Part, Staged, WHOLE},
};
use crate::error::{Error, Result};

/// What was learnt from an original, with the files that were made from it, ready to be stored.
pub struct Derived {
    pub shape: Shape,
    pub colours: Option<Colours>,
    files: Vec<(Part, Staged)>,
}

impl Derived {
    /// It can be many times the original's.
    pub fn length_of_copy(&self) -> u64 {
        self.files.iter().filter(|(part, _)| matches!(part, Part::Copy)).map(|(_, file)| file.length).sum()
    }
}

impl Library {
    pub(super) async fn sha256(&self, file: &Staged) -> Result<String> {
        let path = file.path.to_path_buf();
        Ok(self.workers.run(move || storage::sha256_of(&path)).await??)
    }

    pub(super) async fn derive(
        &self,
        original: &Staged,
        max_pixels: u64,
        prepare: fn(&[u8], u64, &Path) -> Result<Prepared>,
    ) -> Result<Derived> {
        let (path, staging) = (original.path.to_path_buf(), self.staging.clone());
        // The file is read only once a worker is free, so that waiting uploads take no memory.
        let work = move || {
            let prepared = prepare(&fs::read(path)?, max_pixels, staging.folder())?;
            let recipe = serde_json::to_vec(&prepared.recipe).map_err(Error::internal)?;
            let mut files = vec![
                (Part::Thumbnail(ThumbnailSize::Small), staging.hold(&*prepared.thumbnail)?),
                (Part::Recipe, staging.hold(&*recipe)?),
            ];
            if let Some(copy) = prepared.copy {
                files.push((Part::Copy, staging.hold(&*copy)?));
            }
            Ok(Derived { shape: prepared.shape, colours: Colours::of_thumbnail(&prepared.thumbnail), files })
        };
        self.workers.run(work).await?
    }

    pub(super) async fn store_derived(&self, id: &ImageId, derived: Derived) -> Result<()> {
        let puts = derived
            .files
            .into_iter()
            .map(async |(part, file)| self.store.put(&Key::derived(id, part), file).await);
        join_all(puts).await.into_iter().collect()
    }

    pub(super) async fn recipe(&self, image: &Facts) -> Result<Recipe> {
        match self.stored_recipe(image).await? {
            Some(recipe) if !recipe.is_outdated(image.shape.format) => return Ok(recipe),
            _ => {}
        }
        self.derive_again(image).await?;
        self.stored_recipe(image).await?.ok_or_else(no_such_image)
    }

    pub(super) async fn thumbnail_bytes(&self, image: &Facts, size: ThumbnailSize) -> Result<Vec<u8>> {
        let key = Key::derived(&image.id, Part::Thumbnail(size));
        if let Some(webp) = self.read_whole(&key).await? {
            return Ok(webp);
        }
        let file = self.file_of(image).await?;
        let _turn = self.turns.acquire().await.map_err(Error::internal)?;
        // Whoever went before may have wanted the same one.
        if let Some(webp) = self.read_whole(&key).await? {
            return Ok(webp);
        }
        let bytes = collect(file.stream_all()).await?;
        let (staging, max_pixels) = (self.staging.clone(), pixels_of(image));
        // On a full disk the picture can still be shown.
        let has_room = !self.disk.is_full().await;
        let work = move || {
            picture::thumbnail(&bytes, size, max_pixels)
                .map(|webp| (has_room.then(|| staging.hold(&*webp)), webp))
        };
        let (staged, webp) = self.workers.run(work).await??;
        if let Some(staged) = staged
            && let Err(error) = async { self.store.put(&key, staged?).await }.await
        {
            tracing::warn!(%error, %key, "could not keep a thumbnail");
        }
        self.undo_if_purged(image).await?;
        Ok(webp)
    }

    pub(super) async fn derive_again(&self, image: &Facts) -> Result<()> {
        let _turn = self.turns.acquire().await.map_err(Error::internal)?;
        let original = self.fetch(self.original_of(image).await?.stream_all()).await?;
        let derived = self
            .derive(&original, pixels_of(image).max(self.limits.max_pixels), picture::prepare_stored)
            .await?;
        self.store_derived(&image.id, derived).await?;
        self.undo_if_purged(image).await
    }

    /// Deriving needs a local file, whatever the store is.
    pub(super) async fn fetch(&self, mut chunks: Chunks) -> Result<Staged> {
        let mut file = self.staging.receive(u64::MAX).await?;
        while let Some(chunk) = chunks.try_next().await? {
            file.write(&chunk).await?;
        }
        file.finish().await
    }

    /// `None` unless both the recipe and all that it draws from any copy are there.
    pub(super) async fn stored_recipe(&self, image: &Facts) -> Result<Option<Recipe>> {
        let json = self.read_whole(&Key::derived(&image.id, Part::Recipe)).await?;
        let Some(recipe) = json.and_then(|json| serde_json::from_slice::<Recipe>(&json).ok()) else {
            return Ok(None);
        };
        let source_length = match recipe.draws_on_a_copy(image.shape.format) {
            true => self.store.length(&Key::derived(&image.id, Part::Copy)).await?,
            false => Some(image.size_bytes),
        };
        Ok(source_length.is_some_and(|length| recipe.fits(length)).then_some(recipe))
    }

    pub(super) async fn read_whole(&self, key: &Key) -> Result<Option<Vec<u8>>> {
        match self.store.read(key, WHOLE).await? {
            Some(chunks) => collect(chunks).await.map(Some),
            None => Ok(None),
        }
    }

    pub(super) async fn still_has(&self, image: &Facts) -> Result<bool> {
        let count = Sql::new("SELECT COUNT(*) FROM images WHERE id = ").bind(&image.id);
        Ok(count.number(&mut *self.reader().await?).await? == 1)
    }

    /// An image that is deleted for good while files are being made for it must not live on in them.
    async fn undo_if_purged(&self, image: &Facts) -> Result<()> {
        if self.still_has(image).await? {
            return Ok(());
        }
        self.remove_stored(Key::all_derived(&image.id)).await?;
        Err(no_such_image())
    }
}

pub(super) async fn collect(mut chunks: Chunks) -> Result<Vec<u8>> {
    let Some(first) = chunks.try_next().await? else { return Ok(Vec::new()) };
    // A thumbnail comes in one chunk, which is then not copied.
    let mut bytes = Vec::from(first);
    while let Some(chunk) = chunks.try_next().await? {
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

/// An image that was once taken stays readable if the limit is lowered.
pub(super) fn pixels_of(image: &Facts) -> u64 {
    u64::from(image.shape.width) * u64::from(image.shape.height)
}

pub(super) fn lost(key: &Key) -> Error {
    Error::Internal(anyhow!(
        "the stored file {key} is missing or cut short; `picket verify` lists such files"
    ))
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

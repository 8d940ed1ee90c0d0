//! An image's stored files: its original, and the derived files that are made from it.
//! Any derived file can be lost, and is made again when it is next wanted.

pub mod content;
pub mod pending;
pub mod storage;

use std::{fs, path::Path, sync::Arc};

use futures_util::{TryStreamExt, future::join_all};
use picket_base::workers::{self, Workers};
use picket_media::{Colours, Piece, Prepared, Recipe, Shape, ThumbnailSize};
use tokio::sync::Semaphore;

use self::{
    content::FileContent,
    storage::{
        staging::{IncomingFile, StagedFile, Staging, sha256_of},
        store::{ByteStream, DerivedFile, Key, Store, collect, missing_file},
    },
};
use crate::{
    catalog::Catalog,
    db::DiskSpace,
    error::{Error, Result},
    model::{
        id::{ImageId, no_such_image},
        image::ImageMeta,
    },
};

/// Its methods check no scope. `Downloads` and `Ingest` do that before they come here.
pub struct Files {
    catalog: Catalog,
    pub store: Arc<dyn Store>,
    pub staging: Staging,
    pub workers: Workers,
    disk: DiskSpace,
    /// Limits how many files are made on demand at once. Any visitor can ask for one, and each holds a whole picture.
    on_demand: Semaphore,
    max_pixels: u64,
}

/// What was learnt from decoding an original, with the files that were made from it, ready to be stored.
pub struct Derived {
    pub shape: Shape,
    pub colours: Option<Colours>,
    files: Vec<(DerivedFile, StagedFile)>,
}

impl Derived {
    /// The length of the copy for browsers, if there is one. It can be many times the original's.
    pub fn length_of_copy(&self) -> u64 {
        self.files
            .iter()
            .filter(|(kind, _)| matches!(kind, DerivedFile::Copy))
            .map(|(_, file)| file.length)
            .sum()
    }
}

type Prepare = fn(&[u8], u64, &Path) -> picket_media::Result<Prepared>;

impl Files {
    pub fn new(
        catalog: Catalog,
        store: Arc<dyn Store>,
        staging: Staging,
        disk: DiskSpace,
        max_pixels: u64,
    ) -> Self {
        let (workers, on_demand) = (Workers::one_per_core(), Semaphore::new(workers::cores()));
        Self { catalog, store, staging, workers, disk, on_demand, max_pixels }
    }

    pub async fn check_storage(&self) -> Result<()> {
        self.disk.require_room_for_files().await?;
        self.store.check().await
    }

    pub async fn receive(&self, max_bytes: u64) -> Result<IncomingFile> {
        self.disk.require_room_for_files().await?;
        self.staging.receive(max_bytes).await
    }

    pub async fn sha256(&self, file: &StagedFile) -> Result<String> {
        let path = file.path.to_path_buf();
        Ok(self.workers.run(move || sha256_of(&path)).await??)
    }

    /// Copies a stored file to the staging folder, since decoding needs a local file whatever the store is.
    pub async fn fetch(&self, mut chunks: ByteStream) -> Result<StagedFile> {
        let mut file = self.staging.receive(u64::MAX).await?;
        while let Some(chunk) = chunks.try_next().await? {
            file.write(&chunk).await?;
        }
        file.finish().await
    }

    /// Decodes an original of at most `MAX_PIXELS`, and makes its derived files.
    pub async fn derive(&self, original: &StagedFile, prepare: Prepare) -> Result<Derived> {
        self.derive_within(original, self.max_pixels, prepare).await
    }

    async fn derive_within(
        &self,
        original: &StagedFile,
        max_pixels: u64,
        prepare: Prepare,
    ) -> Result<Derived> {
        let (path, staging) = (original.path.to_path_buf(), self.staging.clone());
        // The file is read only once a worker is free, so that waiting uploads take no memory.
        let work = move || {
            let prepared = prepare(&fs::read(path)?, max_pixels, staging.folder())?;
            let recipe = serde_json::to_vec(&prepared.recipe).map_err(Error::internal)?;
            let mut files = vec![
                (DerivedFile::Thumbnail(ThumbnailSize::Small), staging.stage(&*prepared.thumbnail)?),
                (DerivedFile::Recipe, staging.stage(&*recipe)?),
            ];
            if let Some(copy) = prepared.copy {
                files.push((DerivedFile::Copy, staging.stage(&*copy)?));
            }
            Ok(Derived { shape: prepared.shape, colours: Colours::of_thumbnail(&prepared.thumbnail), files })
        };
        self.workers.run(work).await?
    }

    pub async fn store_derived(&self, id: &ImageId, derived: Derived) -> Result<()> {
        let put = async |(kind, file)| self.store.put(&Key::derived(id, kind), file).await;
        join_all(derived.files.into_iter().map(put)).await.into_iter().collect()
    }

    pub async fn derive_again(&self, image: &ImageMeta) -> Result<()> {
        let _permit = self.on_demand.acquire().await.map_err(Error::internal)?;
        let original = self.fetch(self.original(image).await?.stream_all()).await?;
        let max_pixels = image.pixels().max(self.max_pixels);
        let derived = self.derive_within(&original, max_pixels, picket_media::prepare_stored).await?;
        self.store_derived(&image.id, derived).await?;
        self.remove_derived_if_purged(image).await
    }

    /// The uploaded bytes.
    pub async fn original(&self, image: &ImageMeta) -> Result<FileContent> {
        let (source, pieces) = (self.original_key(image).await?, vec![Piece::Kept(0..image.size_bytes)]);
        Ok(FileContent::new(image, "original", image.shape.format, self.store.clone(), source, pieces))
    }

    /// The picture at full size, in a format that browsers show, with no location.
    pub async fn full_size(&self, image: &ImageMeta) -> Result<FileContent> {
        let recipe = self.recipe(image).await?;
        let source = if recipe.draws_on_a_copy(image.shape.format) {
            Key::derived(&image.id, DerivedFile::Copy)
        } else {
            self.original_key(image).await?
        };
        Ok(FileContent::new(image, "file", recipe.format, self.store.clone(), source, recipe.pieces))
    }

    /// A thumbnail's WebP bytes. One that is missing is made, and kept for next time.
    pub async fn thumbnail(&self, image: &ImageMeta, size: ThumbnailSize) -> Result<Vec<u8>> {
        let key = Key::derived(&image.id, DerivedFile::Thumbnail(size));
        if let Some(webp) = self.store.read_whole(&key).await? {
            return Ok(webp);
        }
        let file = self.full_size(image).await?;
        let _permit = self.on_demand.acquire().await.map_err(Error::internal)?;
        // Whoever went before may have wanted the same one.
        if let Some(webp) = self.store.read_whole(&key).await? {
            return Ok(webp);
        }
        let bytes = collect(file.stream_all()).await?;
        let (staging, max_pixels) = (self.staging.clone(), image.pixels());
        // On a full disk the picture can still be shown.
        let has_room = !self.disk.is_full().await;
        let work = move || {
            picket_media::make_thumbnail(&bytes, size, max_pixels)
                .map(|webp| (has_room.then(|| staging.stage(&*webp)), webp))
        };
        let (staged, webp) = self.workers.run(work).await??;
        if let Some(staged) = staged
            && let Err(error) = async { self.store.put(&key, staged?).await }.await
        {
            tracing::warn!(%error, %key, "could not keep a thumbnail");
        }
        self.remove_derived_if_purged(image).await?;
        Ok(webp)
    }

    async fn recipe(&self, image: &ImageMeta) -> Result<Recipe> {
        match self.stored_recipe(image).await? {
            Some(recipe) if !recipe.is_outdated(image.shape.format) => return Ok(recipe),
            _ => {}
        }
        self.derive_again(image).await?;
        self.stored_recipe(image).await?.ok_or_else(no_such_image)
    }

    /// `None` unless the recipe is there, and so are all the bytes that it takes from a copy.
    pub async fn stored_recipe(&self, image: &ImageMeta) -> Result<Option<Recipe>> {
        let json = self.store.read_whole(&Key::derived(&image.id, DerivedFile::Recipe)).await?;
        let Some(recipe) = json.and_then(|json| serde_json::from_slice::<Recipe>(&json).ok()) else {
            return Ok(None);
        };
        let source_length = match recipe.draws_on_a_copy(image.shape.format) {
            true => self.store.length(&Key::derived(&image.id, DerivedFile::Copy)).await?,
            false => Some(image.size_bytes),
        };
        Ok(source_length.is_some_and(|length| recipe.fits(length)).then_some(recipe))
    }

    /// Looks for the file now, because once its first bytes are sent it is too late to report an error.
    async fn original_key(&self, image: &ImageMeta) -> Result<Key> {
        let key = Key::original(&image.id, image.shape.format);
        if self.store.length(&key).await? == Some(image.size_bytes) {
            Ok(key)
        } else {
            Err(missing_file(&key))
        }
    }

    /// An image that is deleted for good while files are being made for it must not live on in them.
    async fn remove_derived_if_purged(&self, image: &ImageMeta) -> Result<()> {
        if self.catalog.still_has(image).await? {
            return Ok(());
        }
        self.store.remove_all(Key::all_derived(&image.id)).await?;
        Err(no_such_image())
    }
}

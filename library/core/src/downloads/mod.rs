//! Gives callers an image's bytes, in the forms that they may have.

mod entry_names;
pub mod zip;

use std::sync::Arc;

use picket_api::library::Sort;
use picket_media::{Piece, ThumbnailSize};
use picket_query::{Format, Query};
use tokio::sync::Mutex;

use self::zip::ZipDownload;
use crate::{
    access::Access,
    catalog::Catalog,
    error::Result,
    files::{
        Files,
        content::FileContent,
        storage::store::{ByteStream, DerivedFile, Key},
    },
    model::id::no_such_image,
    search::{Search, paging::Paging, selection::Selection},
};

pub struct Downloads {
    catalog: Catalog,
    search: Search,
    files: Arc<Files>,
    /// Covers are made one at a time, so that a crowd which asks for them holds up no upload.
    making_cover: Mutex<()>,
}

impl Downloads {
    pub(crate) fn new(catalog: Catalog, search: Search, files: Arc<Files>) -> Self {
        Self { catalog, search, files, making_cover: Mutex::default() }
    }

    /// Images in the trash have thumbnails too, for those who could restore them.
    pub async fn thumbnail(&self, access: &Access, id: &str, size: ThumbnailSize) -> Result<FileContent> {
        let image =
            access.view(self.catalog.find(id, |image| access.sees_in(image.area(), image)).await?).meta;
        let size = size.needed_for(image.shape.width, image.shape.height);
        let pieces = vec![Piece::New(self.files.thumbnail(&image, size).await?)];
        let source = Key::derived(&image.id, DerivedFile::Thumbnail(size));
        Ok(FileContent::new(&image, "thumbnail", Format::Webp, self.files.store.clone(), source, pieces))
    }

    /// The picture at full size, in a format that browsers show, with no location.
    pub async fn file(&self, access: &Access, id: &str) -> Result<FileContent> {
        access.check_download()?;
        self.files.full_size(&self.search.in_gallery(access, id).await?.meta).await
    }

    /// The uploaded bytes. They can say where a photo was taken, so they are for those who may edit it.
    pub async fn original(&self, access: &Access, id: &str) -> Result<FileContent> {
        self.files.original(&self.search.editable(access, id).await?.meta).await
    }

    /// A small JPEG of the picture that was taken first, for chat apps' previews. They do not all show WebP.
    pub async fn cover(&self, access: &Access) -> Result<Vec<u8>> {
        let first = Paging { limit: 1, ..Paging::default() };
        let page = self.search.list(access, &Query::default(), Sort::TakenOldest, first).await?;
        let image = &page.items.first().ok_or_else(no_such_image)?.meta;
        let size = ThumbnailSize::Medium.needed_for(image.shape.width, image.shape.height);
        let webp = self.files.thumbnail(image, size).await?;
        let _guard = self.making_cover.lock().await;
        Ok(self.files.workers.run(move || picket_media::thumbnail_as_jpeg(&webp)).await??)
    }

    /// A zip in which each entry is what [`Self::file`] gives.
    pub async fn zip(&self, access: &Access, images: &Selection) -> Result<ByteStream> {
        access.check_download()?;
        let (catalog, search, files) = (self.catalog.clone(), self.search.clone(), self.files.clone());
        ZipDownload { catalog, search, files, access: access.clone(), images: images.clone() }.start().await
    }
}

//! An image's bytes, in the forms that callers can have them.

use std::{ops::Range, sync::Arc};

use bytes::Bytes;
use futures_util::{StreamExt, TryStreamExt, stream};
use picket_api::library::Sort;

use super::{
    Library,
    access::{Access, Shelf},
    derived::lost,
    filename::download_name,
    id::no_such_image,
    paging::Paging,
    picture::{self, Format, Piece, ThumbnailSize},
    query::Query,
    record::{Facts, Stored},
    selection::{Action, Selection},
    storage::{Chunks, Key, Part, Store, WHOLE},
};
use crate::error::{Error, Result};

/// Bytes that the caller may have, not yet read from storage.
pub struct Content {
    pub mime_type: &'static str,
    /// To save it under.
    pub filename: String,
    /// Differs whenever the bytes do. It holds only letters, digits and dashes.
    pub version: String,
    pieces: Vec<Piece>,
    /// The file that the kept pieces are parts of.
    source: Key,
    store: Arc<dyn Store>,
}

impl Library {
    /// Images in the trash have thumbnails too, for those who could restore them.
    pub async fn thumbnail(&self, access: &Access, id: &str, size: ThumbnailSize) -> Result<Content> {
        let image =
            self.find(id, |image| access.sees_on(Shelf::of(image), image)).await?.seen_by(access).facts;
        let size = size.needed_for(image.shape.width, image.shape.height);
        let webp = self.thumbnail_bytes(&image, size).await?;
        let source = Key::derived(&image.id, Part::Thumbnail(size));
        Ok(self.content(&image, "thumbnail", Format::Webp, source, vec![Piece::New(webp)]))
    }

    /// Full size, in a format that browsers show, with no location.
    pub async fn file(&self, access: &Access, id: &str) -> Result<Content> {
        access.check_download()?;
        self.file_of(&self.in_gallery(access, id).await?.facts).await
    }

    /// The uploaded bytes. They can say where a photo was taken, so they are for those who may edit it.
    pub async fn original(&self, access: &Access, id: &str) -> Result<Content> {
        self.original_of(&self.editable(access, id).await?.facts).await
    }

    /// A small JPEG of the picture that was taken first. Chat apps do not all show WebP.
    pub async fn cover(&self, access: &Access) -> Result<Vec<u8>> {
        let first = Paging { limit: 1, ..Paging::default() };
        let page = self.search(access, &Query::default(), Sort::TakenOldest, first).await?;
        let image = &page.items.first().ok_or_else(no_such_image)?.facts;
        let size = ThumbnailSize::Medium.needed_for(image.shape.width, image.shape.height);
        let webp = self.thumbnail_bytes(image, size).await?;
        let _turn = self.covering.lock().await;
        self.workers.run(move || picture::thumbnail_as_jpeg(&webp)).await?
    }

    pub(super) async fn editable(&self, access: &Access, id: &str) -> Result<Stored> {
        let one = self.candidates(&Selection::one(id), access, Action::Edit).await?;
        one.check(&mut *self.reader().await?).await?;
        self.find(id, |image| access.edit.holds(image)).await
    }

    pub(super) async fn file_of(&self, image: &Facts) -> Result<Content> {
        let recipe = self.recipe(image).await?;
        let source = if recipe.draws_on_a_copy(image.shape.format) {
            Key::derived(&image.id, Part::Copy)
        } else {
            self.original_key(image).await?
        };
        Ok(self.content(image, "file", recipe.format, source, recipe.pieces))
    }

    pub(super) async fn original_of(&self, image: &Facts) -> Result<Content> {
        let source = self.original_key(image).await?;
        Ok(self.content(
            image,
            "original",
            image.shape.format,
            source,
            vec![Piece::Kept(0..image.size_bytes)],
        ))
    }

    /// Looks for the file now, because once its first bytes are sent it is too late to report a fault.
    async fn original_key(&self, image: &Facts) -> Result<Key> {
        let key = Key::original(&image.id, image.shape.format);
        if self.store.length(&key).await? == Some(image.size_bytes) { Ok(key) } else { Err(lost(&key)) }
    }

    fn content(&self, image: &Facts, form: &str, format: Format, source: Key, pieces: Vec<Piece>) -> Content {
        let length: u64 = pieces.iter().map(Piece::length).sum();
        Content {
            mime_type: format.mime_type(),
            filename: download_name(&image.filename, format),
            version: format!("{}-{form}-{length}", image.id),
            pieces,
            source,
            store: Arc::clone(&self.store),
        }
    }
}

impl Content {
    pub fn length(&self) -> u64 {
        self.pieces.iter().map(Piece::length).sum()
    }

    pub fn stream_all(self) -> Chunks {
        self.stream(WHOLE)
    }

    pub fn stream(self, wanted: Range<u64>) -> Chunks {
        let Self { pieces, store, source, .. } = self;
        let open = move |piece| {
            let (store, source) = (Arc::clone(&store), source.clone());
            async move {
                match piece {
                    Piece::New(bytes) => Ok::<Chunks, Error>(stream::iter([Ok(Bytes::from(bytes))]).boxed()),
                    Piece::Kept(range) => store.read(&source, range).await?.ok_or_else(|| lost(&source)),
                }
            }
        };
        stream::iter(cut(pieces, wanted)).then(open).try_flatten().boxed()
    }
}

/// The pieces that make up `wanted`, a range within all of `pieces` laid end to end.
fn cut(pieces: Vec<Piece>, wanted: Range<u64>) -> Vec<Piece> {
    let mut offset = 0;
    let within = |piece: Piece| {
        let start = wanted.start.saturating_sub(offset);
        let end = wanted.end.saturating_sub(offset).min(piece.length());
        offset += piece.length();
        (start < end).then(|| match piece {
            Piece::Kept(range) => Piece::Kept(range.start + start..range.start + end),
            Piece::New(mut bytes) => {
                bytes.truncate(end as usize);
                bytes.drain(..start as usize);
                Piece::New(bytes)
            }
        })
    };
    pieces.into_iter().filter_map(within).collect()
}

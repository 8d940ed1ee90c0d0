//! One form of an image's bytes, which is read from storage only as it is sent.

use std::{ops::Range, sync::Arc};

use bytes::Bytes;
use futures_util::{StreamExt, TryStreamExt, stream};
use picket_media::Piece;
use picket_query::Format;

use super::storage::store::{ByteStream, Key, Store, WHOLE, missing_file};
use crate::{
    error::Error,
    model::{filename::download_name, image::ImageMeta},
};

/// Bytes that the caller may have, not yet read from storage.
pub struct FileContent {
    pub mime_type: &'static str,
    /// The name to save it under.
    pub filename: String,
    /// Differs whenever the bytes do. It holds only letters, digits and dashes.
    pub version: String,
    pieces: Vec<Piece>,
    /// The file that the kept pieces are parts of.
    source: Key,
    store: Arc<dyn Store>,
}

impl FileContent {
    /// `form` tells an image's thumbnail, file and original apart in the version.
    pub(crate) fn new(
        image: &ImageMeta,
        form: &str,
        format: Format,
        store: Arc<dyn Store>,
        source: Key,
        pieces: Vec<Piece>,
    ) -> Self {
        let length: u64 = pieces.iter().map(Piece::length).sum();
        Self {
            mime_type: format.mime_type(),
            filename: download_name(&image.filename, format),
            version: format!("{}-{form}-{length}", image.id),
            pieces,
            source,
            store,
        }
    }

    pub fn length(&self) -> u64 {
        self.pieces.iter().map(Piece::length).sum()
    }

    pub fn stream_all(self) -> ByteStream {
        self.stream(WHOLE)
    }

    pub fn stream(self, wanted: Range<u64>) -> ByteStream {
        let Self { pieces, store, source, .. } = self;
        let open = move |piece| {
            let (store, source) = (Arc::clone(&store), source.clone());
            async move {
                match piece {
                    Piece::New(bytes) => {
                        Ok::<ByteStream, Error>(stream::iter([Ok(Bytes::from(bytes))]).boxed())
                    }
                    Piece::Kept(range) => {
                        store.read(&source, range).await?.ok_or_else(|| missing_file(&source))
                    }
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

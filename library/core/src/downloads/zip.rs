//! Many images as one zip, written as it is read, so that its size costs neither memory nor disk.

use std::{
    collections::VecDeque,
    io::{self, Write},
    sync::{Arc, mpsc as blocking},
};

use bytes::Bytes;
use chrono::{DateTime, Datelike, Timelike};
use futures_util::{StreamExt, TryStreamExt, stream};
use picket_api::library::Sort;
use tokio::sync::mpsc;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::entry_names::EntryNames;
use crate::{
    access::Access,
    catalog::{Catalog, images},
    error::{Error, Result},
    files::{Files, storage::store::ByteStream},
    model::image::{Area, ImageRow},
    search::{
        Search,
        index::filter::Filter,
        paging::{Page, Paging},
        selection::{Action, Selection},
    },
};

/// Each page costs a whole search, so pages grow with what has been read.
const FIRST_PAGE_SIZE: u32 = 100;
const MAX_PAGE_SIZE: u32 = 12_800;

pub(super) struct ZipDownload {
    pub catalog: Catalog,
    pub search: Search,
    pub files: Arc<Files>,
    pub access: Access,
    pub images: Selection,
}

impl ZipDownload {
    pub async fn start(self) -> Result<ByteStream> {
        let first = self.next_page(None, FIRST_PAGE_SIZE).await?;
        if first.items.is_empty() {
            return Err(Error::NotFound("There are no images to download".into()));
        }
        let (sender, mut receiver) = mpsc::channel(4);
        tokio::spawn(async move {
            // A stream that ends in an error is a failed download, not a zip that quietly lacks pictures.
            if let Err(error) = self.write(first, &sender).await
                && !sender.is_closed()
            {
                tracing::error!(%error, "a zip download failed");
                let _ = sender.send(Err(error)).await;
            }
        });
        Ok(stream::poll_fn(move |context| receiver.poll_recv(context)).boxed())
    }

    /// Anyone can ask for a zip and then not read it, so little is held for one.
    async fn next_page(&self, cursor: Option<String>, limit: u32) -> Result<Page<i64>> {
        let Self { search, access, images, .. } = self;
        if let Selection::Matching(query) = images {
            let paging = Paging { limit, cursor, from: None };
            return search
                .page_of_seqs(access, Filter::searched(access, query)?, Sort::Oldest.into(), paging)
                .await;
        }
        let seqs = search
            .resolve(images, access, Action::Read)
            .await?
            .check(&mut *self.catalog.reader().await?)
            .await?
            .seqs;
        Ok(Page { total: seqs.len() as u64, items: seqs, ..Page::default() })
    }

    async fn write(
        &self,
        Page { items: seqs, mut next_cursor, .. }: Page<i64>,
        sender: &mpsc::Sender<Result<Bytes>>,
    ) -> Result<()> {
        let (outbox, written) = blocking::channel();
        let mut zip = ZipWriter::new_stream(Outbox(outbox));
        let mut names = EntryNames::default();
        let take_written =
            |written: &blocking::Receiver<Vec<u8>>| Ok(Vec::from_iter(written.try_iter()).concat().into());
        let (mut seqs, mut limit) = (VecDeque::from(seqs), FIRST_PAGE_SIZE);
        while let Some(seq) = seqs.pop_front() {
            if seqs.is_empty() && next_cursor.is_some() {
                limit = MAX_PAGE_SIZE.min(2 * limit);
                let next = self.next_page(next_cursor, limit).await?;
                (seqs, next_cursor) = (next.items.into(), next.next_cursor);
            }
            let image = self.catalog.look_up(images::select_where().then("seq = ").bind(seq)).await?.pop();
            // It may have been deleted or hidden while earlier ones were being sent.
            let Some(ImageRow { meta: image, .. }) =
                image.filter(|image| self.access.sees_in(Area::Gallery, image))
            else {
                continue;
            };
            let file = self.files.full_size(&image).await?;
            let name = names.next(&file.filename);
            zip.start_file(name, zip_entry(image.created_at, file.length())).map_err(io::Error::from)?;
            let mut chunks = file.stream_all();
            while let Some(chunk) = chunks.try_next().await? {
                zip.write_all(&chunk)?;
                let bytes = take_written(&written);
                sender.send(bytes).await.map_err(|_| hung_up())?;
            }
        }
        zip.finish().map_err(io::Error::from)?;
        let bytes = take_written(&written);
        Ok(sender.send(bytes).await.map_err(|_| hung_up())?)
    }
}

/// Collects what the zip writer writes, since that cannot wait for a slow reader itself.
struct Outbox(blocking::Sender<Vec<u8>>);

impl Write for Outbox {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.to_vec()).map_err(|_| hung_up())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn hung_up() -> io::Error {
    io::ErrorKind::BrokenPipe.into()
}

/// Pictures are compressed already, so they are stored as they are.
pub fn zip_entry(modified_ms: i64, length: u64) -> SimpleFileOptions {
    let modified = DateTime::from_timestamp_millis(modified_ms).and_then(|time| {
        let [month, day, hour, minute, second] =
            [time.month(), time.day(), time.hour(), time.minute(), time.second()].map(|number| number as u8);
        zip::DateTime::from_date_and_time(time.year().try_into().ok()?, month, day, hour, minute, second).ok()
    });
    SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(modified.unwrap_or_default())
        .large_file(length >= u64::from(u32::MAX))
}

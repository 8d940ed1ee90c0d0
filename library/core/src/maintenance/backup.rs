//! Reads the whole library for a backup, and fills an empty library from one.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    io::{self, Read},
};

use anyhow::anyhow;
use picket_base::clock::DAY;
use picket_query::Tag;
use sqlx::AnyConnection;

use super::housekeeping::Maintenance;
use crate::{
    catalog::{change::Change, images},
    db::sql::{BATCH, Sql},
    error::{Error, Result},
    files::{pending::Reservation, storage::store::Key},
    links::backup::{SavedLink, restore_links},
    model::image::{ImageMeta, ImageRow},
};

/// A large archive on a slow disk can take days.
const TIME_TO_IMPORT_MS: i64 = 7 * DAY;

/// Every image, those in the trash too, oldest first.
pub async fn all_images(db: &mut AnyConnection) -> Result<Vec<ImageRow>> {
    images::select_where().then("TRUE ORDER BY created_at, id").rows(db).await
}

/// The tags that edits have taken away, by the image's id.
pub async fn all_removed_tags(db: &mut AnyConnection) -> Result<HashMap<String, Vec<String>>> {
    let mut removed: HashMap<String, Vec<String>> = HashMap::new();
    let sql = Sql::new("SELECT id, tag FROM removed_tags JOIN images ON seq = image ORDER BY tag");
    for (id, tag) in sql.rows(db).await? {
        removed.entry(id).or_default().push(tag);
    }
    Ok(removed)
}

/// All of an image but its bytes.
#[derive(Clone)]
pub struct Imported {
    pub meta: ImageMeta,
    pub tags: BTreeSet<Tag>,
    pub removed_tags: BTreeSet<Tag>,
}

/// Fills an empty library. The originals are stored one by one, and the rows then added all at once,
/// so an import that fails or is killed leaves the library empty, and can be run again.
pub struct Import<'a> {
    maintenance: &'a Maintenance,
    images: Vec<Imported>,
    files: Reservation,
}

impl Maintenance {
    /// `expected` are all the images that may be stored.
    pub async fn begin_import<'a>(
        &self,
        expected: impl Iterator<Item = &'a ImageMeta>,
    ) -> Result<Import<'_>> {
        must_be_empty(&mut *self.catalog.reader().await?).await?;
        // What stayed listed could be taken for this import's files, and be removed after it.
        self.pending.try_remove_due(i64::MAX).await.map_err(|cause| {
            Error::Unavailable(anyhow!("what earlier work left behind could not be cleared away: {cause}"))
        })?;
        // One that is there already has outlived its database, and must outlive a failed import too.
        let survivors: HashSet<_> = self.orphans().await?.into_iter().map(|orphan| orphan.id).collect();
        let files =
            Reservation::new(expected.filter(|image| !survivors.contains(&image.id)), TIME_TO_IMPORT_MS);
        self.pending.reserve(&files).await?;
        Ok(Import { maintenance: self, images: Vec::new(), files })
    }
}

impl Import<'_> {
    /// Blocks while it reads `original`. A fault in that, and no other, is an `InvalidImage`.
    pub async fn store(&mut self, imported: &Imported, original: impl Read) -> Result<()> {
        let (files, image) = (&self.maintenance.files, &imported.meta);
        let mut source = Source { bytes: original.take(image.size_bytes.saturating_add(1)), fault: None };
        let file = files.staging.stage(&mut source)?;
        if let Some(fault) = source.fault {
            return Err(Error::InvalidImage(fault.to_string()));
        }
        if file.length != image.size_bytes || files.sha256(&file).await? != image.sha256 {
            return Err(Error::InvalidImage("its bytes do not match its SHA-256".into()));
        }
        files.store.put(&Key::original(&image.id, image.shape.format), file).await?;
        self.images.push(imported.clone());
        Ok(())
    }

    /// Adds the rows and the links in a change that the caller can add to, and must commit.
    /// `progress` is told how many steps are done, and of how many.
    pub async fn insert_rows(&self, links: &[SavedLink], progress: impl Fn(usize, usize)) -> Result<Change> {
        let mut change = self.maintenance.catalog.begin_change().await?;
        must_be_empty(change.connection()).await?;
        self.files.claim(&mut change).await?;

        let count_tags = |image: &Imported| image.tags.len() + image.removed_tags.len();
        let steps = self.images.len() + self.images.iter().map(count_tags).sum::<usize>();
        let mut seqs: HashMap<String, i64> = HashMap::new();
        for batch in self.images.chunks(BATCH) {
            progress(seqs.len(), steps);
            seqs.extend(change.insert_images(&Vec::from_iter(batch.iter().map(|image| &image.meta))).await?);
        }
        let (mut present, mut removed, mut done) = (Vec::new(), Vec::new(), seqs.len());
        for image in &self.images {
            let seq = seqs[image.meta.id.as_str()];
            present.extend(image.tags.iter().map(|tag| (seq, tag)));
            removed.extend(image.removed_tags.iter().map(|tag| (seq, tag)));
        }
        for (table, pairs) in [("image_tags", present), ("removed_tags", removed)] {
            for batch in pairs.chunks(BATCH) {
                progress(done, steps);
                change.insert_tags(table, batch).await?;
                done += batch.len();
            }
        }
        restore_links(&mut change, links, &seqs).await?;
        Ok(change)
    }

    /// Removes what was stored, unless its rows were committed.
    pub async fn abandon(self) {
        self.maintenance.pending.release(&self.files).await;
    }
}

/// Ends where reading fails, so that a damaged archive can be told from a full disk.
struct Source<R> {
    bytes: R,
    fault: Option<io::Error>,
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.bytes.read(buffer).map_err(|fault| self.fault = Some(fault)).unwrap_or(0))
    }
}

async fn must_be_empty(db: &mut AnyConnection) -> Result<()> {
    match Sql::new("SELECT COUNT(*) FROM images").number(db).await? {
        0 => Ok(()),
        _ => Err(Error::Conflict("it has images already".into())),
    }
}

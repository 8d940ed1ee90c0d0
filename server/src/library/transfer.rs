//! The whole library out, and in again. It is for the host's command line, and takes no scope.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    io::{self, Read},
};

use anyhow::anyhow;
use sqlx::{Any, AnyConnection, Transaction};

use super::{
    Library,
    access::Access,
    counts,
    loose::Reservation,
    record::{Facts, Record},
    sql::{BATCH, Sql},
    storage::Key,
    tag::Tag,
};
use crate::error::{Error, Result};

/// A large archive on a slow disk can take days.
const TIME_TO_IMPORT_MS: i64 = 7 * 24 * 60 * 60 * 1000;

/// Every image, those in the trash too, oldest first.
pub async fn all_images(db: &mut AnyConnection) -> Result<Vec<Record>> {
    Record::select_where(&Access::new(|_| [""])?).then("TRUE ORDER BY created_at, id").rows(db).await
}

/// Fills an empty library. The originals are stored one by one, and the records then added all at once,
/// so an import that fails or is killed leaves the library empty, and can be run again.
pub struct Import<'a> {
    library: &'a Library,
    images: Vec<(Facts, BTreeSet<Tag>)>,
    files: Reservation,
}

impl Library {
    /// `expected` are all the images that may be stored.
    pub async fn begin_import<'a>(&self, expected: impl Iterator<Item = &'a Facts>) -> Result<Import<'_>> {
        must_be_empty(&mut *self.reader().await?).await?;
        // What stayed listed could be taken for this import's files, and be removed after it.
        self.try_to_remove_loose_files(i64::MAX).await.map_err(|cause| {
            Error::Unavailable(anyhow!("what earlier work left behind could not be cleared away: {cause}"))
        })?;
        // One that is there already has outlived its database, and must outlive a failed import too.
        let survivors: HashSet<_> = self.strays().await?.into_iter().map(|stray| stray.id).collect();
        let files =
            Reservation::new(expected.filter(|image| !survivors.contains(&image.id)), TIME_TO_IMPORT_MS);
        self.reserve_files(&files).await?;
        Ok(Import { library: self, images: Vec::new(), files })
    }
}

impl Import<'_> {
    /// Blocks while it reads `original`. A fault in that, and no other, is an `InvalidImage`.
    pub async fn store(&mut self, image: &Facts, tags: &BTreeSet<Tag>, original: impl Read) -> Result<()> {
        let library = self.library;
        let mut source = Source { bytes: original.take(image.size_bytes.saturating_add(1)), fault: None };
        let file = library.staging.hold(&mut source)?;
        if let Some(fault) = source.fault {
            return Err(Error::InvalidImage(fault.to_string()));
        }
        if file.length != image.size_bytes || library.sha256(&file).await? != image.sha256 {
            return Err(Error::InvalidImage("its bytes do not match its SHA-256".into()));
        }
        library.store.put(&Key::original(&image.id, image.shape.format), file).await?;
        self.images.push((image.clone(), tags.clone()));
        Ok(())
    }

    /// Adds the records in a change that the caller can add to, and must commit.
    /// `progress` hears how many steps are done, and of how many.
    pub async fn record(&self, progress: impl Fn(usize, usize)) -> Result<Transaction<'static, Any>> {
        let mut change = self.library.begin_change().await?;
        must_be_empty(&mut change).await?;
        self.files.claim(&mut change).await?;

        let steps = self.images.len() + self.images.iter().map(|(_, tags)| tags.len()).sum::<usize>();
        let mut seqs: HashMap<String, i64> = HashMap::new();
        for batch in self.images.chunks(BATCH) {
            progress(seqs.len(), steps);
            let sql = Facts::insertion(batch.iter().map(|(image, _)| image)).then(" RETURNING id, seq");
            seqs.extend(sql.rows::<(String, i64)>(&mut change).await?);
        }
        let mut pairs = Vec::new();
        for (image, tags) in &self.images {
            pairs.extend(tags.iter().map(|tag| (seqs[image.id.as_str()], tag)));
        }
        for (number, batch) in pairs.chunks(BATCH).enumerate() {
            progress(seqs.len() + number * BATCH, steps);
            let row =
                |sql: Sql, (seq, tag): &(i64, &Tag)| sql.then("(").bind(seq).then(", ").bind(*tag).then(")");
            let sql = Sql::new("INSERT INTO image_tags (image, tag) VALUES ").joined(batch, ", ", row);
            sql.execute(&mut change).await?;
        }
        counts::put_in_all(&mut change).await?;
        Ok(change)
    }

    /// Removes what was stored, unless it was recorded.
    pub async fn abandon(self) {
        self.library.release_files(&self.files).await;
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

//! The whole library out, and in again. It is for the host's command line, and takes no scope.

use std::{collections::BTreeSet, io::Read};

use sqlx::{Any, AnyConnection, Transaction};

use super::{
    Library,
    access::Access,
    id::ImageId,
    loose::claim_files,
    record::{Facts, Record},
    sql::Sql,
    storage::Key,
    tag::Tag,
    tagging::TagEdit,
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
    reserved: Vec<ImageId>,
}

impl Library {
    pub async fn begin_import(&self) -> Result<Import<'_>> {
        must_be_empty(&mut *self.reader().await?).await?;
        self.remove_loose_files(i64::MAX).await;
        Ok(Import { library: self, images: Vec::new(), reserved: Vec::new() })
    }
}

impl Import<'_> {
    /// Blocks while it reads `original`.
    pub async fn store(&mut self, image: Facts, tags: BTreeSet<Tag>, original: impl Read) -> Result<()> {
        let library = self.library;
        let file = library.staging.hold(original.take(image.size_bytes.saturating_add(1)))?;
        if file.length != image.size_bytes || library.sha256(&file).await? != image.sha256 {
            return Err(Error::InvalidImage("its bytes do not match its SHA-256".into()));
        }
        let key = Key::original(&image.id, image.shape.format);
        // One that is there already has outlived its database, and must outlive a failed import too.
        if library.store.length(&key).await?.is_none() {
            library.reserve_files(&image, TIME_TO_IMPORT_MS).await?;
            self.reserved.push(image.id.clone());
        }
        library.store.put(&key, file).await?;
        self.images.push((image, tags));
        Ok(())
    }

    /// Adds the records in a change that the caller can add to, and must commit.
    pub async fn record(&self) -> Result<Transaction<'static, Any>> {
        let mut change = self.library.begin_change().await?;
        must_be_empty(&mut change).await?;
        for id in &self.reserved {
            claim_files(&mut change, id).await?;
        }
        for (image, tags) in &self.images {
            let seq = image.insert(&mut change).await?;
            TagEdit::Replace(tags.clone()).apply(&mut change, &[seq]).await?;
        }
        Ok(change)
    }

    /// Removes what was stored, unless it was recorded.
    pub async fn abandon(self) {
        self.library.remove_loose_files(i64::MAX).await;
    }
}

async fn must_be_empty(db: &mut AnyConnection) -> Result<()> {
    match Sql::new("SELECT COUNT(*) FROM images").number(db).await? {
        0 => Ok(()),
        _ => Err(Error::Conflict("it has images already".into())),
    }
}

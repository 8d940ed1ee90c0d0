//! Pending files: stored files that no image owns, because it is about to be added or has just been deleted.
//! The table `loose_files` lists them. Files that nothing lists are the job of `maintenance::orphans`.
//!
//! Storage and the database cannot change in one step. So files are listed here before they are
//! written, and taken off the list by the commit that adds their image; deleting an image lists them again.
//! Wherever a crash falls, every row has its bytes, and every other file is known and will go.
//! Nothing is removed just for lacking a row, so starting on the wrong database harms no picture.
//! And nothing is removed that has a row, whatever the list says.

use std::sync::Arc;

use anyhow::anyhow;
use picket_base::clock::now_ms;
use picket_query::Format;

use super::storage::store::{Key, Store};
use crate::{
    catalog::{Catalog, change::Change},
    db::sql::{BATCH, Sql},
    error::{Error, Result},
    model::{id::ImageId, image::ImageMeta},
};

/// Files that are about to be stored, and stay until `deadline` unless they are claimed.
pub struct Reservation {
    images: Vec<(ImageId, Format)>,
    /// It also tells this reservation's rows from a later one's, since two restores can have the same ids.
    deadline: i64,
}

impl Reservation {
    pub fn new<'a>(images: impl IntoIterator<Item = &'a ImageMeta>, time_to_claim_ms: i64) -> Self {
        let images = images.into_iter().map(|image| (image.id.clone(), image.shape.format)).collect();
        Self { images, deadline: now_ms() + time_to_claim_ms }
    }

    /// Takes the files off the list, as part of the change that adds their images.
    pub async fn claim(&self, change: &mut Change) -> Result<()> {
        for batch in self.images.chunks(BATCH) {
            if self.among(Sql::new("DELETE FROM loose_files"), batch).execute(change.connection()).await?
                < batch.len() as u64
            {
                return Err(Error::Unavailable(anyhow!(
                    "Storing took so long, or a restore began meanwhile, that the files were removed again"
                )));
            }
        }
        Ok(())
    }

    fn among(&self, sql: Sql, batch: &[(ImageId, Format)]) -> Sql {
        let sql = sql.then(" WHERE remove_after = ").bind(self.deadline);
        sql.then(" AND image_id IN ").list(batch.iter().map(|(id, _)| id))
    }
}

#[derive(Clone)]
pub struct PendingFiles {
    catalog: Catalog,
    store: Arc<dyn Store>,
}

impl PendingFiles {
    pub fn new(catalog: Catalog, store: Arc<dyn Store>) -> Self {
        Self { catalog, store }
    }

    pub async fn reserve(&self, files: &Reservation) -> Result<()> {
        for batch in files.images.chunks(BATCH) {
            let row = |sql: Sql, (id, format): &(ImageId, Format)| {
                sql.then("(")
                    .bind(id)
                    .then(", ")
                    .bind(format.mime_type())
                    .then(", ")
                    .bind(files.deadline)
                    .then(")")
            };
            let sql = Sql::new("INSERT INTO loose_files (image_id, mime_type, remove_after) VALUES ");
            sql.joined(batch, ", ", row).execute(&mut *self.catalog.writer().await?).await?;
        }
        Ok(())
    }

    /// Removes reserved files now, unless they were claimed: a commit can succeed although its answer is lost.
    pub async fn release(&self, files: &Reservation) {
        if let Err(error) = self.try_release(files).await {
            tracing::warn!(%error, "unfinished work is left for a later tidying");
        }
    }

    /// It writes to the database only at the end, since on a full disk that fails until the files are gone.
    async fn try_release(&self, files: &Reservation) -> Result<()> {
        for batch in files.images.chunks(BATCH) {
            // Beginning a transaction settles any commit that is still under way.
            let mut transaction = self.catalog.db.begin().await?;
            let unclaimed = files.among(Sql::new("SELECT image_id, mime_type FROM loose_files"), batch);
            let unclaimed = unclaimed.rows(&mut transaction).await?;
            transaction.rollback().await?;
            self.remove_listed(&unclaimed, files.deadline).await?;
        }
        Ok(())
    }

    /// Removes the files that are due. Those that cannot be removed now stay listed.
    pub async fn remove_due(&self, now: i64) {
        if let Err(error) = self.try_remove_due(now).await {
            tracing::warn!(%error, "unused files stay until the next tidying");
        }
    }

    pub async fn try_remove_due(&self, now: i64) -> Result<()> {
        // Marked in one step, after which no upload can claim them.
        let due = Sql::new("UPDATE loose_files SET remove_after = 0 WHERE remove_after <= ").bind(now);
        let due = due.then(" RETURNING image_id, mime_type");
        let due = due.rows(&mut *self.catalog.writer().await?).await?;
        self.remove_listed(&due, 0).await
    }

    /// One file that will not go holds up no other. The error names each.
    async fn remove_listed(&self, rows: &[(String, String)], remove_after: i64) -> Result<()> {
        let mut faults = Vec::new();
        for batch in rows.chunks(BATCH) {
            let mut done = Vec::new();
            for (id, mime_type) in batch {
                match self.remove_if_unowned(id, mime_type, remove_after).await? {
                    Ok(()) => done.push(id.as_str()),
                    Err(fault) => faults.push(self.store.unless_outage(fault).await?),
                }
            }
            if !done.is_empty() {
                let sql = Sql::new("DELETE FROM loose_files WHERE remove_after = ").bind(remove_after);
                let sql = sql.then(" AND image_id IN ").list(done);
                sql.execute(&mut *self.catalog.writer().await?).await?;
            }
        }
        if faults.is_empty() { Ok(()) } else { Err(Error::Unavailable(anyhow!(faults.join("\n")))) }
    }

    /// It asks at the last moment, since a restore can bring an id back while a long list is worked through.
    /// The outer error is the database's, and the inner one the store's.
    async fn remove_if_unowned(&self, id: &str, mime_type: &str, remove_after: i64) -> Result<Result<()>> {
        let unowned = Sql::new("SELECT COUNT(*) FROM loose_files WHERE image_id = ").bind(id);
        let unowned = unowned.then(" AND remove_after = ").bind(remove_after);
        let unowned = unowned.then(" AND NOT EXISTS (SELECT 1 FROM images WHERE id = image_id)");
        if unowned.number(&mut *self.catalog.reader().await?).await? == 0 {
            return Ok(Ok(()));
        }
        Ok(match ImageId::parse(id).ok().zip(Format::from_mime_type(mime_type)) {
            Some((id, format)) => {
                self.store.remove_all(Key::all_derived(&id).chain([Key::original(&id, format)])).await
            }
            None => Err(Error::Internal(anyhow!("loose_files holds {id:?}, of the type {mime_type:?}"))),
        })
    }
}

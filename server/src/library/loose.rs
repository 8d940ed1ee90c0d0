//! The list of stored files that no image owns.
//!
//! Storage and the database cannot change in one step. So files are listed here before they are
//! written, and struck off by the commit that adds their image; deleting an image lists them again.
//! Wherever a crash falls, every row has its bytes, and every other file is known and will go.
//! Nothing is removed just for lacking a row, so starting on the wrong database harms no picture.

use anyhow::anyhow;
use sqlx::AnyConnection;

use super::{
    Library,
    id::ImageId,
    picture::Format,
    record::Facts,
    sql::{BATCH, Sql},
    storage::Key,
};
use crate::{
    clock::now_ms,
    error::{Error, Result},
};

impl Library {
    /// Announces the files of an image that is about to be stored.
    pub(super) async fn reserve_files(&self, image: &Facts, time_to_claim_ms: i64) -> Result<()> {
        let sql = Sql::new("INSERT INTO loose_files (image_id, mime_type, remove_after) VALUES (")
            .bind(&image.id)
            .then(", ")
            .bind(image.shape.format.mime_type())
            .then(", ")
            .bind(now_ms() + time_to_claim_ms)
            .then(")");
        sql.execute(&mut *self.db.writer().acquire().await?).await.map(drop)
    }

    /// Removes reserved files now, unless they were claimed: a commit can succeed although its answer is lost.
    pub(super) async fn release_files(&self, id: &ImageId) {
        let make_due = async {
            let sql = Sql::new("UPDATE loose_files SET remove_after = 0 WHERE image_id = ").bind(id);
            sql.execute(&mut *self.db.writer().acquire().await?).await
        };
        match make_due.await {
            Ok(_) => self.remove_loose_files(now_ms()).await,
            Err(error) => tracing::warn!(?error, "an unfinished upload's files stay until the next tidying"),
        }
    }

    /// Removes the files that are due. Those that cannot be removed now stay listed.
    pub(super) async fn remove_loose_files(&self, now: i64) {
        if let Err(error) = self.try_to_remove_loose_files(now).await {
            tracing::warn!(?error, "unused files stay until the next tidying");
        }
    }

    async fn try_to_remove_loose_files(&self, now: i64) -> Result<()> {
        // Marked in one step, after which no upload can claim them.
        let due = Sql::new("UPDATE loose_files SET remove_after = 0 WHERE remove_after <= ").bind(now);
        let due = due.then(" RETURNING image_id, mime_type");
        let due: Vec<(String, String)> = due.rows(&mut *self.db.writer().acquire().await?).await?;
        for batch in due.chunks(BATCH) {
            for (id, mime_type) in batch {
                let format = Format::from_mime_type(mime_type)
                    .ok_or_else(|| Error::Internal(anyhow!("loose_files holds the type {mime_type:?}")))?;
                for key in Key::all(&ImageId::parse(id)?, format) {
                    self.store.remove(&key).await?;
                }
            }
            let done = Sql::new("DELETE FROM loose_files WHERE image_id IN ");
            let done = done.list(batch.iter().map(|(id, _)| id.as_str()));
            done.execute(&mut *self.db.writer().acquire().await?).await?;
        }
        Ok(())
    }
}

/// Strikes reserved files off the list, as part of the change that adds their image.
pub(super) async fn claim_files(change: &mut AnyConnection, id: &ImageId) -> Result<()> {
    let sql = Sql::new("DELETE FROM loose_files WHERE remove_after > 0 AND image_id = ").bind(id);
    match sql.execute(change).await? {
        0 => Err(Error::Unavailable(anyhow!("storing image {id} took so long that its files were removed"))),
        _ => Ok(()),
    }
}

//! The list of stored files that no image owns.
//!
//! Storage and the database cannot change in one step. So files are listed here before they are
//! written, and struck off by the commit that adds their image; deleting an image lists them again.
//! Wherever a crash falls, every row has its bytes, and every other file is known and will go.
//! Nothing is removed just for lacking a row, so starting on the wrong database harms no picture.

use anyhow::anyhow;
use futures_util::future::try_join_all;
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
    pub(super) async fn release_files(&self, image: &Facts) {
        if let Err(error) = self.try_to_release_files(image).await {
            tracing::warn!(%error, "an unfinished upload is left for the next tidying");
        }
    }

    /// It writes to the database only at the end, since on a full disk that fails until the files are gone.
    async fn try_to_release_files(&self, image: &Facts) -> Result<()> {
        // Waiting for a turn settles any commit that is still under way.
        let mut turn = self.db.begin().await?;
        let is_loose = Sql::new("SELECT COUNT(*) FROM loose_files WHERE image_id = ").bind(&image.id);
        let is_loose = is_loose.number(&mut turn).await? == 1;
        turn.rollback().await?;
        if is_loose { self.remove_files(&[(image.id.clone(), image.shape.format)]).await } else { Ok(()) }
    }

    /// Removes the files that are due. Those that cannot be removed now stay listed.
    pub(super) async fn remove_loose_files(&self, now: i64) {
        if let Err(error) = self.try_to_remove_loose_files(now).await {
            tracing::warn!(%error, "unused files stay until the next tidying");
        }
    }

    async fn try_to_remove_loose_files(&self, now: i64) -> Result<()> {
        // Marked in one step, after which no upload can claim them.
        let due = Sql::new("UPDATE loose_files SET remove_after = 0 WHERE remove_after <= ").bind(now);
        let due = due.then(" RETURNING image_id, mime_type");
        let due: Vec<(String, String)> = due.rows(&mut *self.db.writer().acquire().await?).await?;
        let read = |(id, mime_type): &(String, String)| {
            let unknown = || Error::Internal(anyhow!("loose_files holds the type {mime_type:?}"));
            Ok((ImageId::parse(id)?, Format::from_mime_type(mime_type).ok_or_else(unknown)?))
        };
        for batch in due.iter().map(read).collect::<Result<Vec<_>>>()?.chunks(BATCH) {
            self.remove_files(batch).await?;
        }
        Ok(())
    }

    async fn remove_files(&self, images: &[(ImageId, Format)]) -> Result<()> {
        for (id, format) in images {
            self.remove_stored(id, *format).await?;
        }
        let done =
            Sql::new("DELETE FROM loose_files WHERE image_id IN ").list(images.iter().map(|(id, _)| id));
        done.execute(&mut *self.db.writer().acquire().await?).await.map(drop)
    }

    pub(super) async fn remove_stored(&self, id: &ImageId, format: Format) -> Result<()> {
        try_join_all(Key::all(id, format).iter().map(|key| self.store.remove(key))).await.map(drop)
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

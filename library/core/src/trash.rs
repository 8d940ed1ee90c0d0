//! Deleting, restoring, and deleting for good.

use picket_base::clock::now_ms;
use sqlx::AnyConnection;

use super::{
    Library,
    access::Access,
    changes,
    record::{Record, Stored, TIME_IN_TRASH_MS},
    selection::{Action, Selection},
    sql::{BATCH, Sql},
};
use crate::error::Result;

impl Library {
    /// Gives the ids of the images, as does [`Self::restore_many`].
    pub async fn move_to_trash(&self, access: &Access, images: &Selection) -> Result<Vec<String>> {
        self.prepare_to_select(images).await?;
        let mut change = self.begin_deletion().await?;
        let selected = self.select(&mut change, images, access, Action::Delete).await?;
        let now = now_ms();
        for batch in selected.seqs.chunks(BATCH) {
            let sql =
                Sql::new("UPDATE images SET deleted_at = ").bind(now).then(" WHERE seq IN ").list(batch);
            sql.execute(&mut change).await?;
            changes::note(&mut change, batch).await?;
        }
        change.commit().await?;
        Ok(selected.ids)
    }

    pub async fn restore(&self, access: &Access, id: &str) -> Result<Record> {
        let mut change = self.begin_change().await?;
        let seq =
            self.select(&mut change, &Selection::one(id), access, Action::TakeFromTrash).await?.only()?;
        bring_back(&mut change, &[seq]).await?;
        let record = Stored::one(&mut change, seq).await?.seen_by(access);
        change.commit().await?;
        Ok(record)
    }

    pub async fn restore_many(&self, access: &Access, images: &Selection) -> Result<Vec<String>> {
        let mut change = self.begin_change_to(images).await?;
        let selected = self.select(&mut change, images, access, Action::TakeFromTrash).await?;
        bring_back(&mut change, &selected.seqs).await?;
        change.commit().await?;
        Ok(selected.ids)
    }

    /// Deletes images in the trash for good, and gives their ids.
    pub async fn purge(&self, access: &Access, images: &Selection) -> Result<Vec<String>> {
        self.prepare_to_select(images).await?;
        let mut change = self.begin_deletion().await?;
        let selected = self.select(&mut change, images, access, Action::TakeFromTrash).await?;
        forget(&mut change, &selected.seqs).await?;
        change.commit().await?;
        self.remove_loose_files(now_ms()).await;
        Ok(selected.ids)
    }

    pub(super) async fn purge_expired(&self, now: i64) -> Result<()> {
        let mut change = self.begin_deletion().await?;
        let expired = Sql::new("SELECT seq FROM images WHERE deleted_at <= ").bind(now - TIME_IN_TRASH_MS);
        let expired: Vec<i64> = expired.rows(&mut change).await?.into_iter().map(|(seq,)| seq).collect();
        forget(&mut change, &expired).await?;
        Ok(change.commit().await?)
    }
}

pub(super) async fn bring_back(db: &mut AnyConnection, images: &[i64]) -> Result<()> {
    for batch in images.chunks(BATCH) {
        Sql::new("UPDATE images SET deleted_at = NULL WHERE seq IN ").list(batch).execute(db).await?;
        changes::note(db, batch).await?;
    }
    Ok(())
}

/// The rows go first and the files after, so that a crash between leaves no row without its bytes.
async fn forget(db: &mut AnyConnection, images: &[i64]) -> Result<()> {
    for batch in images.chunks(BATCH) {
        Sql::new("INSERT INTO loose_files (image_id, mime_type, remove_after) ")
            .then("SELECT id, mime_type, 0 FROM images WHERE seq IN ")
            .list(batch)
            .then(" ON CONFLICT (image_id) DO UPDATE SET mime_type = excluded.mime_type, remove_after = 0")
            .execute(db)
            .await?;
        changes::note(db, batch).await?;
        Sql::new("DELETE FROM images WHERE seq IN ").list(batch).execute(db).await?;
    }
    Ok(())
}

//! A transaction that changes images, and records its own writes for the search index.
//!
//! Each change raises the library's revision, and each of its writes marks the images that it touched with that
//! revision. That is how every server learns what has changed, whoever changed it.

use std::collections::HashMap;

use picket_media::Details;
use picket_query::{MAX_TAGS_PER_IMAGE, Tag, too_many_tags};
use sqlx::{Any, AnyConnection, Transaction};

use super::images::{bind_details, insertion};
use crate::{
    db::{
        Db,
        sql::{BATCH, Sql},
    },
    error::Result,
    model::{image::ImageMeta, tag_edit::TagEdit},
};

/// The revision of the last commit.
pub async fn revision(db: &Db) -> Result<i64> {
    let rows = db.look_up("SELECT revision FROM library_revision", Vec::new(), |row| row.get("revision"));
    Ok(rows.await?.pop().ok_or(sqlx::Error::RowNotFound)?)
}

/// Its methods name images by `seq`, and check no scope. Dropping it rolls back.
pub struct Change(Transaction<'static, Any>);

impl Change {
    pub(super) async fn begin(db: &Db) -> Result<Self> {
        let mut change = Self(db.begin().await?);
        change.execute(Sql::new("UPDATE library_revision SET revision = revision + 1")).await?;
        Ok(change)
    }

    /// For reading, and for writing to tables that the search index does not cover.
    pub fn connection(&mut self) -> &mut AnyConnection {
        &mut self.0
    }

    pub async fn commit(self) -> Result<()> {
        Ok(self.0.commit().await?)
    }

    /// Gives the new row's `seq`.
    pub(crate) async fn insert_image(&mut self, image: &ImageMeta) -> Result<i64> {
        let seq = insertion([image]).then(" RETURNING seq").number(&mut self.0).await?;
        self.mark_changed(&[seq]).await.map(|()| seq)
    }

    /// Adds at most a batch of images, and gives each one's `seq` by its id.
    pub(crate) async fn insert_images(&mut self, images: &[&ImageMeta]) -> Result<HashMap<String, i64>> {
        let sql = insertion(images.iter().copied()).then(" RETURNING id, seq");
        let seqs = HashMap::from_iter(sql.rows::<(String, i64)>(&mut self.0).await?);
        self.mark_changed(&Vec::from_iter(seqs.values().copied())).await.map(|()| seqs)
    }

    /// Adds at most a batch of rows to `image_tags` or `removed_tags`, for images that this change has inserted.
    pub(crate) async fn insert_tags(&mut self, table: &'static str, tags: &[(i64, &Tag)]) -> Result<()> {
        let row = |sql: Sql, (seq, tag): &(i64, &Tag)| {
            sql.then("(").bind(seq).then(", ").bind(tag.as_str()).then(")")
        };
        self.execute(
            Sql::new("INSERT INTO ").then(table).then(" (image, tag) VALUES ").joined(tags, ", ", row),
        )
        .await
    }

    pub(crate) async fn edit_tags(&mut self, images: &[i64], edit: &TagEdit) -> Result<()> {
        for batch in images.chunks(BATCH) {
            self.mark_changed(batch).await?;
            if !matches!(edit, TagEdit::Adjust { remove, .. } if remove.is_empty()) {
                let remember = Sql::new("INSERT INTO removed_tags (image, tag) SELECT image, tag");
                self.execute(from_removed_tags(remember, batch, edit).then(" ON CONFLICT DO NOTHING"))
                    .await?;
                self.execute(from_removed_tags(Sql::new("DELETE"), batch, edit)).await?;
            }
            if edit.added().is_empty() {
                continue;
            }
            let add =
                Sql::new("INSERT INTO image_tags (image, tag) SELECT seq, column1 FROM images, (VALUES ")
                    .joined(edit.added(), ", ", |sql, tag| sql.list([tag.as_str()]));
            self.execute(add.then(") AS added WHERE seq IN ").list(batch).then(" ON CONFLICT DO NOTHING"))
                .await?;

            let crowded = Sql::new("SELECT image FROM image_tags WHERE image IN ").list(batch);
            let crowded = crowded.then(" GROUP BY image HAVING COUNT(*) > ").bind(MAX_TAGS_PER_IMAGE as i64);
            if crowded.row::<(i64,)>(&mut self.0).await?.is_some() {
                return Err(too_many_tags().into());
            }
        }
        Ok(())
    }

    pub(crate) async fn set_details(&mut self, images: &[(i64, Details)]) -> Result<()> {
        for batch in images.chunks(BATCH) {
            let row = |sql: Sql, (seq, details): &(i64, Details)| {
                bind_details(sql.then("(").bind(seq).then(", "), details).then(")")
            };
            let sql = Sql::new(
                "UPDATE images SET taken_at = column2, caption = column3, camera = column4 FROM (VALUES ",
            );
            self.execute(sql.joined(batch, ", ", row).then(") AS given WHERE seq = column1")).await?;
            self.mark_changed(&Vec::from_iter(batch.iter().map(|(seq, _)| *seq))).await?;
        }
        Ok(())
    }

    /// A time moves the images to the trash, and `None` brings them back.
    pub(crate) async fn set_deleted_at(&mut self, images: &[i64], time: Option<i64>) -> Result<()> {
        for batch in images.chunks(BATCH) {
            let sql = Sql::new("UPDATE images SET deleted_at = ").nullable(time);
            self.execute(sql.then(" WHERE seq IN ").list(batch)).await?;
            self.mark_changed(batch).await?;
        }
        Ok(())
    }

    /// Deletes the rows, and lists their files for removal afterwards, so that a crash leaves no row without its bytes.
    pub(crate) async fn delete_images(&mut self, images: &[i64]) -> Result<()> {
        for batch in images.chunks(BATCH) {
            let list_files = Sql::new("INSERT INTO loose_files (image_id, mime_type, remove_after) ")
                .then("SELECT id, mime_type, 0 FROM images WHERE seq IN ")
                .list(batch)
                .then(
                    " ON CONFLICT (image_id) DO UPDATE SET mime_type = excluded.mime_type, remove_after = 0",
                );
            self.execute(list_files).await?;
            self.mark_changed(batch).await?;
            self.execute(Sql::new("DELETE FROM images WHERE seq IN ").list(batch)).await?;
        }
        Ok(())
    }

    pub(crate) async fn add_to_link(&mut self, link_id: &str, images: &[i64]) -> Result<()> {
        for batch in images.chunks(BATCH) {
            let sql = Sql::new("INSERT INTO link_images (image, link) SELECT seq, ").bind(link_id);
            self.execute(sql.then(" FROM images WHERE seq IN ").list(batch).then(" ON CONFLICT DO NOTHING"))
                .await?;
            self.mark_changed(batch).await?;
        }
        Ok(())
    }

    /// Marks at most a batch of images. Their rows must still exist.
    async fn mark_changed(&mut self, images: &[i64]) -> Result<()> {
        let sql = Sql::new("INSERT INTO image_changes (image, revision) ")
            .then("SELECT seq, revision FROM images, library_revision WHERE seq IN ")
            .list(images);
        self.execute(sql.then(" ON CONFLICT (image) DO UPDATE SET revision = excluded.revision")).await
    }

    async fn execute(&mut self, sql: Sql) -> Result<()> {
        sql.execute(&mut self.0).await.map(drop)
    }
}

/// Continues `sql` with the rows of `image_tags` that `edit` removes.
fn from_removed_tags(sql: Sql, images: &[i64], edit: &TagEdit) -> Sql {
    let mut sql = sql.then(" FROM image_tags WHERE image IN ").list(images);
    if !edit.added().is_empty() {
        sql = sql.then(" AND tag NOT IN ").list(edit.added().iter().map(Tag::as_str));
    }
    match edit {
        TagEdit::Replace(_) => sql,
        TagEdit::Adjust { remove, .. } => sql.then(" AND tag IN ").list(remove.iter().map(Tag::as_str)),
    }
}

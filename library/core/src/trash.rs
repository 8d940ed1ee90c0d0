//! Moves images to the trash, restores them, and deletes them for good.

use picket_base::clock::now_ms;

use crate::{
    access::Access,
    catalog::{Catalog, images},
    db::sql::Sql,
    error::Result,
    files::pending::PendingFiles,
    model::image::{ImageView, TIME_IN_TRASH_MS},
    search::{
        Search,
        selection::{Action, Selection},
    },
};

/// Each method that takes a selection holds for all of its images or for none, and gives their ids.
#[derive(Clone)]
pub struct Trash {
    catalog: Catalog,
    search: Search,
    pending: PendingFiles,
}

impl Trash {
    pub(crate) fn new(catalog: Catalog, search: Search, pending: PendingFiles) -> Self {
        Self { catalog, search, pending }
    }

    pub async fn delete(&self, access: &Access, images: &Selection) -> Result<Vec<String>> {
        self.search.prepare_to_select(images).await?;
        let mut change = self.catalog.begin_deletion().await?;
        let selected = self.search.select(&mut change, images, access, Action::Delete).await?;
        change.set_deleted_at(&selected.seqs, Some(now_ms())).await?;
        change.commit().await.map(|()| selected.ids)
    }

    pub async fn restore(&self, access: &Access, id: &str) -> Result<ImageView> {
        let mut change = self.catalog.begin_change().await?;
        let seq = self
            .search
            .select(&mut change, &Selection::one(id), access, Action::TakeFromTrash)
            .await?
            .only()?;
        change.set_deleted_at(&[seq], None).await?;
        let image = access.view(images::load_one(change.connection(), seq).await?);
        change.commit().await.map(|()| image)
    }

    pub async fn restore_many(&self, access: &Access, images: &Selection) -> Result<Vec<String>> {
        self.search.prepare_to_select(images).await?;
        let mut change = self.catalog.begin_change().await?;
        let selected = self.search.select(&mut change, images, access, Action::TakeFromTrash).await?;
        change.set_deleted_at(&selected.seqs, None).await?;
        change.commit().await.map(|()| selected.ids)
    }

    /// Deletes images in the trash for good.
    pub async fn purge(&self, access: &Access, images: &Selection) -> Result<Vec<String>> {
        self.search.prepare_to_select(images).await?;
        let mut change = self.catalog.begin_deletion().await?;
        let selected = self.search.select(&mut change, images, access, Action::TakeFromTrash).await?;
        change.delete_images(&selected.seqs).await?;
        change.commit().await?;
        self.pending.remove_due(now_ms()).await;
        Ok(selected.ids)
    }

    pub(crate) async fn purge_expired(&self, now: i64) -> Result<()> {
        let mut change = self.catalog.begin_deletion().await?;
        let expired = Sql::new("SELECT seq FROM images WHERE deleted_at <= ").bind(now - TIME_IN_TRASH_MS);
        let expired: Vec<i64> =
            expired.rows(change.connection()).await?.into_iter().map(|(seq,)| seq).collect();
        change.delete_images(&expired).await?;
        change.commit().await
    }
}

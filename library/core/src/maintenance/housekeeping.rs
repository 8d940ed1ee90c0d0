//! Runs the periodic work, and holds what all maintenance needs.

use std::{sync::Arc, time::Duration};

use picket_base::clock::now_ms;

use super::{
    backfill,
    orphans::{self, Orphan},
};
use crate::{
    catalog::Catalog,
    edit::undo,
    error::Result,
    files::{Files, pending::PendingFiles},
    trash::Trash,
};

const INTERVAL: Duration = Duration::from_secs(60 * 60);

#[derive(Clone)]
pub struct Maintenance {
    pub(crate) catalog: Catalog,
    pub(crate) files: Arc<Files>,
    pub(crate) pending: PendingFiles,
    trash: Trash,
}

impl Maintenance {
    pub(crate) fn new(catalog: Catalog, files: Arc<Files>, pending: PendingFiles, trash: Trash) -> Self {
        Self { catalog, files, pending, trash }
    }

    pub async fn check_database(&self) -> Result<()> {
        Ok(sqlx::query("SELECT 1").execute(self.catalog.db.reader()).await.map(drop)?)
    }

    pub async fn check_storage(&self) -> Result<()> {
        self.files.check_storage().await
    }

    pub async fn orphans(&self) -> Result<Vec<Orphan>> {
        orphans::find(&self.catalog, &self.files).await
    }

    /// Makes a row for an orphan. Its name and tags are lost, so nobody knows who may see it: it becomes private.
    pub async fn adopt(&self, orphan: &Orphan) -> Result<()> {
        orphans::adopt(&self.catalog, &self.files, orphan).await
    }

    /// Reads the date and camera of each image that was stored without them, and no tag or caption.
    /// It gives how many originals could not be read. Those are tried again next time.
    pub async fn backfill_details(&self) -> Result<usize> {
        backfill::details(&self.catalog, &self.files).await
    }

    /// Cleans up at once, then every hour, and never ends.
    pub async fn run_periodically(self) {
        match self.orphans().await {
            Ok(orphans) => Orphan::warning(&orphans).iter().for_each(|warning| tracing::error!("{warning}")),
            Err(error) => tracing::warn!(%error, "could not compare storage with the database"),
        }
        loop {
            self.clean_up(now_ms()).await;
            self.read_dates().await;
            if let Err(error) = backfill::colours(&self.catalog, &self.files).await {
                tracing::warn!(%error, "could not work out the placeholders of older pictures");
            }
            tokio::time::sleep(INTERVAL).await;
        }
    }

    async fn read_dates(&self) {
        match self.backfill_details().await {
            Ok(0) => {}
            Ok(count) => {
                tracing::warn!(count, "some originals could not be read for their dates; run `picket verify`")
            }
            Err(error) => tracing::warn!(%error, "could not read the dates of older pictures"),
        }
    }

    /// Removes what has outstayed the trash, and what a crash left behind. Whatever fails is tried again next time.
    pub(crate) async fn clean_up(&self, now: i64) {
        if let Err(error) = self.trash.purge_expired(now).await {
            tracing::warn!(%error, "could not purge the trash");
        }
        self.pending.remove_due(now).await;
        if let Err(error) = undo::forget_old(&self.catalog, now).await {
            tracing::warn!(%error, "could not forget old edits");
        }
        if let Err(error) = self.files.staging.remove_abandoned(now).await {
            tracing::warn!(%error, "could not remove abandoned uploads");
        }
    }
}

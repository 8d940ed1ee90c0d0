//! Clears away what has outstayed the trash, and what a crash left behind.

use std::{sync::Arc, time::Duration};

use picket_base::clock::now_ms;

use super::{Library, Stray};

const INTERVAL: Duration = Duration::from_secs(60 * 60);

impl Library {
    /// Runs at once, then every hour, and never ends.
    pub async fn keep_house(self: Arc<Self>) {
        match self.strays().await {
            Ok(strays) => Stray::warning(&strays).iter().for_each(|warning| tracing::error!("{warning}")),
            Err(error) => tracing::warn!(%error, "could not compare storage with the database"),
        }
        loop {
            self.tidy(now_ms()).await;
            self.read_dates().await;
            if let Err(error) = self.find_missing_colours().await {
                tracing::warn!(%error, "could not work out the placeholders of older pictures");
            }
            tokio::time::sleep(INTERVAL).await;
        }
    }

    async fn read_dates(&self) {
        match self.read_unread_originals().await {
            Ok(0) => {}
            Ok(count) => {
                tracing::warn!(count, "some originals could not be read for their dates; run `picket verify`")
            }
            Err(error) => tracing::warn!(%error, "could not read the dates of older pictures"),
        }
    }

    /// Whatever fails is tried again next time.
    pub(super) async fn tidy(&self, now: i64) {
        if let Err(error) = self.purge_expired(now).await {
            tracing::warn!(%error, "could not purge the trash");
        }
        self.remove_loose_files(now).await;
        if let Err(error) = self.forget_old_undos(now).await {
            tracing::warn!(%error, "could not forget old edits");
        }
        if let Err(error) = self.staging.remove_abandoned(now).await {
            tracing::warn!(%error, "could not remove abandoned uploads");
        }
    }
}

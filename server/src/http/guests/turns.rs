//! A link's limits count uploads that have arrived. This bounds those that are on their way.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

/// For each link, on each server. The others wait, with their bodies unread.
const AT_ONCE: usize = 12;

#[derive(Default)]
pub struct UploadTurns(Mutex<HashMap<String, Weak<Semaphore>>>);

impl UploadTurns {
    pub async fn take(&self, link_id: &str) -> Option<OwnedSemaphorePermit> {
        self.of(link_id).acquire_owned().await.ok()
    }

    fn of(&self, link_id: &str) -> Arc<Semaphore> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|_, turns| turns.strong_count() > 0);
        let turns =
            all.get(link_id).and_then(Weak::upgrade).unwrap_or_else(|| Arc::new(Semaphore::new(AT_ONCE)));
        all.insert(link_id.to_owned(), Arc::downgrade(&turns));
        turns
    }
}

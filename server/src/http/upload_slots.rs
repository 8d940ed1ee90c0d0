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

#[cfg(test)]
mod tests {
    use futures_util::{FutureExt, future::join_all};

    use super::*;

    #[tokio::test]
    async fn one_upload_too_many_waits_and_holds_up_no_other_link() {
        let turns = UploadTurns::default();
        let mut taken = join_all((0..AT_ONCE).map(|_| turns.take("busy"))).await;
        assert!(turns.take("busy").now_or_never().is_none());
        assert!(turns.take("other").now_or_never().is_some());
        taken.pop();
        assert!(turns.take("busy").now_or_never().is_some());
    }
}

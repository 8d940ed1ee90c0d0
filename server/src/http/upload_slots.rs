//! A link's limits count uploads that have arrived. This bounds those that are on their way.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

/// For each link, on each server. The others wait, with their bodies unread.
const AT_ONCE: usize = 12;

#[derive(Default)]
pub struct UploadSlots(Mutex<HashMap<String, Weak<Semaphore>>>);

impl UploadSlots {
    pub async fn take(&self, link_id: &str) -> Option<OwnedSemaphorePermit> {
        self.of(link_id).acquire_owned().await.ok()
    }

    fn of(&self, link_id: &str) -> Arc<Semaphore> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|_, slots| slots.strong_count() > 0);
        let slots =
            all.get(link_id).and_then(Weak::upgrade).unwrap_or_else(|| Arc::new(Semaphore::new(AT_ONCE)));
        all.insert(link_id.to_owned(), Arc::downgrade(&slots));
        slots
    }
}

#[cfg(test)]
mod tests {
    use futures_util::{FutureExt, future::join_all};

    use super::*;

    #[tokio::test]
    async fn one_upload_too_many_waits_and_holds_up_no_other_link() {
        let slots = UploadSlots::default();
        let mut taken = join_all((0..AT_ONCE).map(|_| slots.take("busy"))).await;
        assert!(slots.take("busy").now_or_never().is_none());
        assert!(slots.take("other").now_or_never().is_some());
        taken.pop();
        assert!(slots.take("busy").now_or_never().is_some());
    }
}

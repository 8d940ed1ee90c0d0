//! Writes that a request must not wait for, such as the time at which a session was last used.
//!
//! Each is retried for as long as the database is busy, full or unreachable. They are kept in memory only.

use std::{
    collections::HashMap,
    pin::Pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use tokio::{
    sync::oneshot,
    time::{sleep, timeout},
};

use super::outage::Retryable;

const MAX_WAITING: usize = 10_000;
const BETWEEN_ATTEMPTS: Duration = Duration::from_secs(1);
const BRIEF_WAIT: Duration = Duration::from_secs(1);
const WAIT_AT_SHUTDOWN: Duration = Duration::from_secs(3);

tokio::task_local! {
    /// It is set while a background write runs.
    static HAS_TURN: ();
}

type Attempt = Pin<Box<dyn Future<Output = Result<(), Box<dyn Retryable + Send>>> + Send>>;
type Write = Arc<dyn Fn() -> Attempt + Send + Sync>;

#[derive(Default)]
pub(super) struct BackgroundWrites {
    /// The latest write for each description.
    waiting: Mutex<HashMap<String, Write>>,
    /// They run one at a time, so that a backlog cannot crowd out the writes that people are waiting for.
    turn: tokio::sync::Mutex<()>,
}

/// The first attempt at a background write. Dropping it does not stop the write.
pub struct FirstAttempt(oneshot::Receiver<()>);

impl FirstAttempt {
    /// Waits a second at most, so that on a healthy database the caller's next request sees the write.
    /// It does not wait at all behind an earlier write of the same description.
    pub async fn wait_briefly(self) {
        _ = timeout(BRIEF_WAIT, self.0).await;
    }
}

impl BackgroundWrites {
    pub fn add<E, F>(
        self: &Arc<Self>,
        description: String,
        write: impl FnOnce() -> F + Clone + Send + Sync + 'static,
    ) -> FirstAttempt
    where
        E: Retryable + Send + 'static,
        F: Future<Output = Result<(), E>> + Send + 'static,
    {
        let write: Write = Arc::new(move || {
            let attempt = write.clone()();
            Box::pin(async { attempt.await.map_err(|cause| Box::new(cause) as _) })
        });
        let ((attempted, first_attempt), mut waiting) = (oneshot::channel(), self.waiting());
        if waiting.len() >= MAX_WAITING && !waiting.contains_key(&description) {
            tracing::error!(write = description, "too many writes are waiting, so this one is dropped");
        } else if waiting.insert(description.clone(), write).is_none() {
            tokio::spawn(self.clone().run(description, attempted, HAS_TURN.try_with(|()| ()).is_ok()));
        }
        FirstAttempt(first_attempt)
    }

    pub async fn finish(&self) {
        let all_done = async {
            while !self.waiting().is_empty() {
                sleep(Duration::from_millis(10)).await;
            }
        };
        _ = timeout(WAIT_AT_SHUTDOWN, all_done).await;
        for description in self.waiting().keys() {
            tracing::error!(
                write = description,
                "the database did not take this write before the server stopped"
            );
        }
    }

    pub fn is_waiting(&self, description: &str) -> bool {
        self.waiting().contains_key(description)
    }

    /// A write that `is_nested` in another makes its first attempt within that one's turn, since that may wait for it.
    async fn run(self: Arc<Self>, description: String, attempted: oneshot::Sender<()>, is_nested: bool) {
        let mut attempted = Some(attempted);
        loop {
            let turn = if is_nested && attempted.is_some() { None } else { Some(self.turn.lock().await) };
            let Some(write) = self.waiting().get(&description).cloned() else { return };
            let outcome = HAS_TURN.scope((), write()).await;
            drop(turn);
            let first_attempt = attempted.take();
            match outcome {
                Err(cause) if cause.is_temporary() => {
                    if first_attempt.is_some() {
                        tracing::warn!(write = description, %cause, "a write failed, and will be retried");
                    }
                    drop((first_attempt, cause));
                    sleep(BETWEEN_ATTEMPTS).await;
                    continue;
                }
                Err(cause) => tracing::error!(write = description, %cause, "a write failed"),
                Ok(()) => {}
            }
            let mut waiting = self.waiting();
            if waiting.get(&description).is_some_and(|latest| Arc::ptr_eq(latest, &write)) {
                waiting.remove(&description);
                return;
            }
        }
    }

    fn waiting(&self) -> MutexGuard<'_, HashMap<String, Write>> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use super::*;
    use crate::db::Db;

    #[tokio::test]
    async fn only_the_latest_write_is_made_once_an_outage_ends_and_a_fault_is_not_retried() {
        let folder = tempfile::tempdir().unwrap();
        let db = Db::open_sqlite(&folder.path().join("test.db")).await.unwrap();
        let (is_away, written) = (Arc::new(AtomicBool::new(true)), Arc::new(Mutex::new(Vec::new())));
        for value in ["old", "new"] {
            let (is_away, written) = (is_away.clone(), written.clone());
            let write = move || async move {
                if is_away.load(Ordering::Relaxed) {
                    return Err(sqlx::Error::PoolTimedOut);
                }
                written.lock().unwrap().push(value);
                Ok(())
            };
            db.write_in_background("a value".into(), write).wait_briefly().await;
        }
        db.write_in_background("a fault".into(), || async { Err(sqlx::Error::RowNotFound) });
        is_away.store(false, Ordering::Relaxed);
        db.finish_background_writes().await;
        assert_eq!(*written.lock().unwrap(), ["new"]);
        assert!(db.background.waiting().is_empty());
    }

    #[tokio::test]
    async fn a_write_can_wait_for_another_that_it_starts() {
        let (writes, (done, finished)) =
            (Arc::new(BackgroundWrites::default()), tokio::sync::watch::channel(false));
        let inner = writes.clone();
        writes.add("outer".into(), move || async move {
            _ = inner.add("inner".into(), || async { Ok::<(), sqlx::Error>(()) }).0.await;
            done.send(true).map_err(|_| sqlx::Error::RowNotFound)
        });
        writes.finish().await;
        assert!(*finished.borrow());
    }
}

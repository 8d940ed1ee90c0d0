//! The search index: the whole library in memory, where a query and a scope are operations on sets.
//!
//! The database is the truth. Each search first reads its revision, and any changes since the last,
//! so a result reflects all that any server or command had committed when the search began.

mod columns;
pub mod filter;
mod loading;
pub mod matches;
mod scan;
mod segment;
mod snapshot;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use picket_base::workers::{Workers, cores};
use picket_query::Predicate;
use tokio::{sync::Semaphore, task};
use tokio_util::sync::{CancellationToken, DropGuard};

use self::{
    filter::{Filter, Plan},
    matches::Matches,
    snapshot::Snapshot,
};
use crate::{
    catalog::change,
    db::{Db, sql::Sql},
    error::Result,
};

pub struct Index {
    db: Db,
    current: Mutex<Arc<Snapshot>>,
    catching_up: tokio::sync::Mutex<()>,
    merging: Arc<Semaphore>,
    /// Limits the searches that take a few milliseconds at most. Expensive ones never stand in their way.
    cheap: Arc<Semaphore>,
    expensive: Workers,
}

impl Index {
    /// Nothing is read before the first search.
    pub fn new(db: Db) -> Arc<Self> {
        Arc::new(Self {
            db,
            current: Mutex::default(),
            catching_up: tokio::sync::Mutex::default(),
            merging: Arc::new(Semaphore::new(1)),
            cheap: Arc::new(Semaphore::new(4 * cores())),
            expensive: Workers::at_most(4 * cores()),
        })
    }

    /// Gives what `answer` makes of the images that pass `filter`. If the caller leaves, the work stops.
    pub async fn search<T: Send + 'static>(
        self: &Arc<Self>,
        filter: Filter,
        answer: impl FnOnce(Matches) -> T + Send + 'static,
    ) -> Result<T> {
        let is_expensive = filter.is_expensive();
        let (job, _stops_it_when_dropped) = self.prepare(filter, answer).await?;
        if is_expensive {
            return self.expensive.run(job).await?;
        }
        let permit = self.cheap.clone().acquire_owned().await;
        task::spawn_blocking(move || (job(), permit).0).await?
    }

    pub async fn count(self: &Arc<Self>, filter: Filter) -> Result<u64> {
        self.search(filter, |found| found.total()).await
    }

    /// For a change, which all others wait for. So it queues behind no visitor's search.
    pub async fn search_without_queueing<T: Send + 'static>(
        self: &Arc<Self>,
        filter: Filter,
        answer: impl FnOnce(Matches) -> T + Send + 'static,
    ) -> Result<T> {
        let (job, _stops_it_when_dropped) = self.prepare(filter, answer).await?;
        task::spawn_blocking(job).await?
    }

    pub async fn seqs_without_queueing(self: &Arc<Self>, filter: Filter) -> Result<Vec<i64>> {
        self.search_without_queueing(filter, |found| found.seqs()).await
    }

    pub(crate) async fn prepare<T, F: FnOnce(Matches) -> T>(
        self: &Arc<Self>,
        filter: Filter,
        answer: F,
    ) -> Result<(impl FnOnce() -> Result<T> + use<T, F>, DropGuard)> {
        let (snapshot, by_hash) = (self.up_to_date().await?, self.look_up_hashes(&filter).await?);
        let stop = CancellationToken::new();
        let guard = stop.clone().drop_guard();
        Ok((move || Plan::new(&filter, &by_hash, &stop)?.run(&snapshot).map(answer), guard))
    }

    pub async fn up_to_date(self: &Arc<Self>) -> Result<Arc<Snapshot>> {
        let current = self.current();
        if current.revision == Some(change::revision(&self.db).await?) {
            return Ok(current);
        }
        // In a task of its own, or callers who leave could keep a long read from ever ending.
        tokio::spawn(Arc::clone(self).catch_up()).await?
    }

    async fn catch_up(self: Arc<Self>) -> Result<Arc<Snapshot>> {
        let _guard = self.catching_up.lock().await;
        let (current, revision) = (self.current(), change::revision(&self.db).await?);
        let next = match current.revision {
            Some(known) if known == revision => return Ok(current),
            Some(known) if known < revision => {
                current.reread_from(current.parts.len(), &self.db, revision).await?
            }
            // This is the first load, or an older database was restored. Either way, rebuild the index.
            _ => current.reread_from(0, &self.db, revision).await?,
        };
        let next = self.replace(next);
        if let Some(first) = next.due_for_merging()
            && let Ok(permit) = self.merging.clone().try_acquire_owned()
        {
            let (index, next) = (Arc::clone(&self), Arc::clone(&next));
            tokio::spawn(async move {
                match next.reread_from(first, &index.db, revision).await {
                    Ok(merged) => index.finish_merge(merged).await,
                    Err(error) => tracing::warn!(%error, "could not tidy the search index"),
                }
                drop(permit);
            });
        }
        Ok(next)
    }

    async fn finish_merge(&self, merged: Snapshot) {
        let _guard = self.catching_up.lock().await;
        let current = self.current();
        if let Ok(Some(next)) = task::spawn_blocking(move || merged.followed_by(&current)).await {
            self.replace(next);
        }
    }

    fn current(&self) -> Arc<Snapshot> {
        Arc::clone(&self.current.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn replace(&self, snapshot: Snapshot) -> Arc<Snapshot> {
        let snapshot = Arc::new(snapshot);
        *self.current.lock().unwrap_or_else(PoisonError::into_inner) = Arc::clone(&snapshot);
        snapshot
    }

    /// Hashes would take a third of the index's memory, and the database finds one at once.
    async fn look_up_hashes(&self, filter: &Filter) -> Result<HashMap<String, Vec<i64>>> {
        let mut by_hash = HashMap::new();
        for predicate in filter.predicates() {
            if let Predicate::Sha256(hash) = predicate {
                let (sql, values) =
                    Sql::new("SELECT seq FROM images WHERE sha256 = ").bind(hash.as_str()).into_parts();
                by_hash.insert(hash.clone(), self.db.look_up(&sql, values, |row| row.get("seq")).await?);
            }
        }
        Ok(by_hash)
    }
}

//! The whole library in memory, where a query and a scope are operations on sets.
//!
//! The database is the truth. Each question first reads its revision, and any changes since the last,
//! so an answer reflects all that any server or command had committed when it was asked.

mod columns;
mod filter;
mod found;
mod loading;
mod scan;
mod segment;
mod snapshot;

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use picket_base::workers::{Workers, cores};
use tokio::{sync::Semaphore, task};
use tokio_util::sync::{CancellationToken, DropGuard};

pub use self::{filter::Filter, found::Found};
use self::{filter::Plan, snapshot::Snapshot};
use super::{changes, query::Test, sql::Sql};
use crate::{
    db::Db,
    error::{Error, Result},
};

pub struct Index {
    db: Db,
    current: Mutex<Arc<Snapshot>>,
    catching_up: tokio::sync::Mutex<()>,
    merging: Arc<Semaphore>,
    /// Questions that take a few milliseconds at most. Wide ones never stand in their way.
    quick: Arc<Semaphore>,
    wide: Workers,
}

impl Index {
    /// Nothing is read before the first question.
    pub fn new(db: Db) -> Arc<Self> {
        Arc::new(Self {
            db,
            current: Mutex::default(),
            catching_up: tokio::sync::Mutex::default(),
            merging: Arc::new(Semaphore::new(1)),
            quick: Arc::new(Semaphore::new(4 * cores())),
            wide: Workers::at_most(4 * cores()),
        })
    }

    /// Gives what `answer` makes of the images that pass `filter`. If the caller leaves, the work stops.
    pub async fn ask<T: Send + 'static>(
        self: &Arc<Self>,
        filter: Filter,
        answer: impl FnOnce(Found) -> T + Send + 'static,
    ) -> Result<T> {
        let is_wide = filter.is_wide();
        let (job, _stops_it_when_dropped) = self.prepare(filter, answer).await?;
        if is_wide {
            return self.wide.run(job).await?;
        }
        let permit = self.quick.clone().acquire_owned().await;
        task::spawn_blocking(move || (job(), permit).0).await?
    }

    /// For a change, which all others wait for. So it queues behind no visitor's search.
    pub async fn seqs_at_once(self: &Arc<Self>, filter: Filter) -> Result<Vec<i64>> {
        let (job, _stops_it_when_dropped) = self.prepare(filter, |found| found.seqs()).await?;
        task::spawn_blocking(job).await?
    }

    pub(super) async fn prepare<T, F: FnOnce(Found) -> T>(
        self: &Arc<Self>,
        filter: Filter,
        answer: F,
    ) -> Result<(impl FnOnce() -> Result<T> + use<T, F>, DropGuard)> {
        let (snapshot, by_hash) = (self.fresh().await?, self.look_up_hashes(&filter).await?);
        let stop = CancellationToken::new();
        let guard = stop.clone().drop_guard();
        Ok((move || Plan::new(&filter, &by_hash, &stop)?.run(&snapshot).map(answer), guard))
    }

    pub async fn fresh(self: &Arc<Self>) -> Result<Arc<Snapshot>> {
        let held = self.held();
        if held.revision == Some(changes::revision(&self.db).await?) {
            return Ok(held);
        }
        // In a task of its own, or callers who leave could keep a long read from ever ending.
        tokio::spawn(Arc::clone(self).catch_up()).await?
    }

    async fn catch_up(self: Arc<Self>) -> Result<Arc<Snapshot>> {
        let _turn = self.catching_up.lock().await;
        let (held, revision) = (self.held(), changes::revision(&self.db).await?);
        let next = match held.revision {
            Some(known) if known == revision => return Ok(held),
            Some(known) if known < revision => held.reread_from(held.parts.len(), &self.db, revision).await?,
            // A revision that has gone back is a database that was put back.
            _ => held.reread_from(0, &self.db, revision).await?,
        };
        let next = self.hold(next);
        if let Some(first) = next.due_for_merging()
            && let Ok(permit) = self.merging.clone().try_acquire_owned()
        {
            let (index, next) = (Arc::clone(&self), Arc::clone(&next));
            tokio::spawn(async move {
                match next.reread_from(first, &index.db, revision).await {
                    Ok(merged) => index.adopt(merged).await,
                    Err(error) => tracing::warn!(%error, "could not tidy the search index"),
                }
                drop(permit);
            });
        }
        Ok(next)
    }

    async fn adopt(&self, merged: Snapshot) {
        let _turn = self.catching_up.lock().await;
        let held = self.held();
        if let Ok(Some(next)) = task::spawn_blocking(move || merged.followed_by(&held)).await {
            self.hold(next);
        }
    }

    fn held(&self) -> Arc<Snapshot> {
        Arc::clone(&self.current.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn hold(&self, snapshot: Snapshot) -> Arc<Snapshot> {
        let snapshot = Arc::new(snapshot);
        *self.current.lock().unwrap_or_else(PoisonError::into_inner) = Arc::clone(&snapshot);
        snapshot
    }

    /// Hashes would take a third of the index's memory, and the database finds one at once.
    async fn look_up_hashes(&self, filter: &Filter) -> Result<HashMap<String, Vec<i64>>> {
        let mut by_hash = HashMap::new();
        for test in filter.tests() {
            if let Test::Sha256(hash) = test {
                let (sql, values) =
                    Sql::new("SELECT seq FROM images WHERE sha256 = ").bind(hash.as_str()).into_parts();
                by_hash.insert(hash.clone(), self.db.look_up(&sql, values, |row| row.get("seq")).await?);
            }
        }
        Ok(by_hash)
    }
}

/// Nobody is left to read it.
fn stopped() -> Error {
    Error::InvalidRequest("The search was stopped".into())
}

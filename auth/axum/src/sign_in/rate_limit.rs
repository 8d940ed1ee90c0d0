//! The rate limiter for wrong passwords and codes. It is written here because the rate-limiting crates cannot refund a
//! token, and a correct password must cost nothing.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError, Weak},
    time::Duration,
};

use picket_base::clock::{SECOND, now_ms};
use tokio::sync::OwnedMutexGuard;

use super::token_buckets::{Buckets, InMemory, Rate};
use crate::error::{Error, Result};

type Queue = tokio::sync::Mutex<()>;

pub struct RateLimiter {
    shared: Option<Arc<dyn Buckets>>,
    /// Used when there are no shared buckets, and while they cannot be reached.
    local: InMemory,
    queues: Mutex<HashMap<String, Weak<Queue>>>,
}

impl RateLimiter {
    pub fn new(shared: Option<Arc<dyn Buckets>>) -> Self {
        Self { shared, local: InMemory::default(), queues: Mutex::default() }
    }

    /// Runs `check` if the bucket has a token. Only a failed check, which returns `None`, uses the token up.
    ///
    /// One bucket's checks take turns. So twenty wrong ones at once get no more than the bucket holds,
    /// while fifty right ones at once, as from one page behind HTTP Basic, all pass.
    pub async fn limit_failures<T>(
        &self,
        name: &str,
        rate: Rate,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        let _turn = self.turn(name).await;
        // Take the token first, so that disconnecting halfway does not make a guess free.
        let permit = self.take(name, rate).await?;
        let outcome = check.await;
        if !matches!(outcome, Ok(None)) {
            permit.refund().await;
        }
        outcome
    }

    /// Like [`Self::limit_failures`], for a credential that comes with every request. A correct one only reads the
    /// shared bucket, so it never waits for a database write. The token is taken in advance from this server's own
    /// bucket.
    pub async fn limit_failures_per_request<T>(
        &self,
        name: &str,
        rate: Rate,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        let Some(shared) = self.shared.clone() else { return self.limit_failures(name, rate, check).await };
        let turn = self.turn(name).await;
        allow_unless_waiting(shared.time_to_wait(name, rate, now_ms()).await.unwrap_or_default())?;
        allow_unless_waiting(self.local.take(name, rate, now_ms()).await?)?;
        let outcome = check.await;
        if matches!(outcome, Ok(None)) {
            drop(turn);
            // Spawned, so that a client which disconnects does not cancel it.
            let name = name.to_owned();
            _ = tokio::spawn(async move { shared.take(&name, rate, now_ms()).await }).await;
        } else {
            self.local.refund(name, rate).await?;
        }
        outcome
    }

    pub async fn take<'a>(&'a self, name: &'a str, rate: Rate) -> Result<Permit<'a>> {
        let mut buckets = self.shared.as_deref().unwrap_or(&self.local);
        let mut taken = buckets.take(name, rate, now_ms()).await;
        if taken.is_err() {
            buckets = &self.local;
            taken = buckets.take(name, rate, now_ms()).await;
        }
        allow_unless_waiting(taken?).map(|()| Permit { buckets, name, rate })
    }

    /// Waits for this bucket's lock, which is first come, first served within this process. A client that disconnects
    /// leaves the queue.
    pub async fn turn(&self, name: &str) -> OwnedMutexGuard<()> {
        let queue = {
            let mut queues = self.queues.lock().unwrap_or_else(PoisonError::into_inner);
            queues.retain(|_, queue| queue.strong_count() > 0);
            let queue = queues.get(name).and_then(Weak::upgrade).unwrap_or_default();
            queues.insert(name.to_owned(), Arc::downgrade(&queue));
            queue
        };
        queue.lock_owned().await
    }
}

fn allow_unless_waiting(milliseconds: i64) -> Result<()> {
    match milliseconds {
        0 => Ok(()),
        wait => Err(Error::RateLimited {
            retry_after: Duration::from_secs(((wait + SECOND - 1) / SECOND) as u64),
        }),
    }
}

/// A token that was taken from a bucket, and can be refunded.
pub struct Permit<'a> {
    buckets: &'a dyn Buckets,
    name: &'a str,
    rate: Rate,
}

impl Permit<'_> {
    pub async fn refund(self) {
        if let Err(cause) = self.buckets.refund(self.name, self.rate).await {
            tracing::warn!(%cause, "could not refund a guess");
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering};

    use futures_util::future::join_all;
    use picket_base::clock::DAY;

    use super::*;

    const FIVE: Rate = Rate { capacity: 5, interval: DAY };

    #[tokio::test]
    async fn fifty_parallel_right_guesses_pass_and_twenty_wrong_ones_get_five_checks() {
        let rate_limiter = RateLimiter::new(None);
        for (attempts, answer, expected) in [(50, Some(()), 50), (20, None, 5), (1, Some(()), 0)] {
            let checks = AtomicU32::new(0);
            let slow_check = || async {
                checks.fetch_add(1, Ordering::Relaxed);
                tokio::task::yield_now().await;
                Ok(answer)
            };
            join_all((0..attempts).map(|_| rate_limiter.limit_failures("a", FIVE, slow_check()))).await;
            assert_eq!(checks.into_inner(), expected);
        }
    }
}

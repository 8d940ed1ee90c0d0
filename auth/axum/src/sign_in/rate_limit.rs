//! Limits guessing. Written here because the rate-limiting crates cannot refund a token, and a right
//! guess must cost nothing.

mod buckets;
#[cfg(feature = "redis")]
mod redis;

use std::collections::HashMap;
use std::net::IpAddr;
use std::net::Ipv6Addr;
use std::sync::Arc;
use std::sync::Mutex;
use std::sync::PoisonError;
use std::sync::Weak;
use std::time::Duration;

use picket_base::clock::SECOND;
use picket_base::clock::now_ms;
use tokio::sync::OwnedMutexGuard;

use crate::sign_in::token_buckets::InMemory;
use crate::error::Error;
use crate::error::Result;

pub use self::buckets::Buckets;
pub use self::buckets::Rate;

type Queue = tokio::sync::Mutex<()>;

pub struct Throttle {
    shared: Option<Arc<dyn Buckets>>,
    /// Also stands in while the shared ones cannot be reached.
    local: InMemory,
    queues: Mutex<HashMap<String, Weak<Queue>>>,
}

impl Throttle {
    pub fn new(shared: Option<Arc<dyn Buckets>>) -> Self {
        Self { shared, local: InMemory::default(), queues: Mutex::default() }
    }

    /// Runs `check` if the bucket has a token. Only a wrong guess, which is `None`, uses it up.
    ///
    /// One bucket's checks take turns. So twenty wrong ones at once get no more than the bucket holds,
    /// while fifty right ones at once, as from one page behind HTTP Basic, all pass.
    pub async fn guess<T>(
        &self,
        name: &str,
        rate: Rate,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        let _turn = self.turn(name).await;
        // Paid in advance, so that hanging up halfway is not free.
        let token = self.take(name, rate).await?;
        let outcome = check.await;
        if !matches!(outcome, Ok(None)) {
            token.refund().await;
        }
        outcome
    }

    /// As [`Self::guess`], for a credential that comes with every request. A right one only reads the shared bucket, so it
    /// never waits for the database to take a write. The guess is paid in advance from this server's own bucket.
    pub async fn guess_often<T>(
        &self,
        name: &str,
        rate: Rate,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        let Some(shared) = self.shared.clone() else { return self.guess(name, rate, check).await };
        let turn = self.turn(name).await;
        allow_unless_waiting(shared.time_to_wait(name, rate, now_ms()).await.unwrap_or_default())?;
        allow_unless_waiting(self.local.take(name, rate, now_ms()).await?)?;
        let outcome = check.await;
        if matches!(outcome, Ok(None)) {
            drop(turn);
            // A task of its own, so that hanging up does not cancel it.
            let name = name.to_owned();
            _ = tokio::spawn(async move { shared.take(&name, rate, now_ms()).await }).await;
        } else {
            self.local.refund(name, rate).await?;
        }
        outcome
    }

    pub async fn take<'a>(&'a self, name: &'a str, rate: Rate) -> Result<Token<'a>> {
        let mut buckets = self.shared.as_deref().unwrap_or(&self.local);
        let mut taken = buckets.take(name, rate, now_ms()).await;
        if taken.is_err() {
            buckets = &self.local;
            taken = buckets.take(name, rate, now_ms()).await;
        }
        allow_unless_waiting(taken?).map(|()| Token { buckets, name, rate })
    }

    /// First come, first served, within this process. Whoever hangs up leaves the queue.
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

/// One guess, paid for.
pub struct Token<'a> {
    buckets: &'a dyn Buckets,
    name: &'a str,
    rate: Rate,
}

impl Token<'_> {
    pub async fn refund(self) {
        if let Err(cause) = self.buckets.refund(self.name, self.rate).await {
            tracing::warn!(%cause, "could not refund a guess");
        }
    }
}

/// One IPv6 connection comes with a whole /64 to choose addresses from.
pub fn subscriber(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V4(_) => address,
        IpAddr::V6(v6) => Ipv6Addr::from_bits(v6.to_bits() >> 64 << 64).into(),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicU32;
    use std::sync::atomic::Ordering;

    use futures_util::future::join_all;
    use picket_base::clock::DAY;

    use super::*;

    const FIVE: Rate = Rate { capacity: 5, interval: DAY };

    #[tokio::test]
    async fn fifty_parallel_right_guesses_pass_and_twenty_wrong_ones_get_five_checks() {
        let throttle = Throttle::new(None);
        for (attempts, answer, expected) in [(50, Some(()), 50), (20, None, 5), (1, Some(()), 0)] {
            let checks = AtomicU32::new(0);
            let slow_check = || async {
                checks.fetch_add(1, Ordering::Relaxed);
                tokio::task::yield_now().await;
                Ok(answer)
            };
            join_all((0..attempts).map(|_| throttle.guess("a", FIVE, slow_check()))).await;
            assert_eq!(checks.into_inner(), expected);
        }
    }

    #[test]
    fn an_ipv6_network_is_one_subscriber() {
        let of = |address: &str| subscriber(address.parse().unwrap());
        assert_eq!(of("2001:db8:0:1::1"), of("2001:db8:0:1:ffff::2"));
        assert_ne!(of("2001:db8:0:1::1"), of("2001:db8:0:2::1"));
        assert_ne!(of("192.0.2.1"), of("192.0.2.2"));
    }
}

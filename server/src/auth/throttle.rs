//! Limits password guesses with a token bucket for each client address.
//!
//! Written here because the rate-limiting crates cannot refund a token, and a success must cost nothing.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv6Addr},
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, Instant},
};

use crate::error::{Error, Result};

const FORGET_AFTER: Duration = Duration::from_secs(600);
const SWEEP_EVERY: Duration = Duration::from_secs(60);

pub struct Throttle {
    per_minute: f64,
    clients: Mutex<Clients>,
}

struct Clients {
    buckets: HashMap<IpAddr, Arc<tokio::sync::Mutex<Bucket>>>,
    swept: Instant,
}

struct Bucket {
    tokens: f64,
    updated: Instant,
}

impl Throttle {
    pub fn new(per_minute: u32) -> Self {
        let clients = Clients { buckets: HashMap::new(), swept: Instant::now() };
        Self { per_minute: per_minute.into(), clients: Mutex::new(clients) }
    }

    /// Runs `check` if the address has a guess left. Only a wrong guess, which is `None`, uses one up.
    ///
    /// One address's checks take turns. So twenty wrong ones at once get no more than the bucket holds,
    /// while fifty right ones at once, as from a gallery behind HTTP Basic, all pass.
    pub async fn guess<T>(
        &self,
        address: IpAddr,
        now: Instant,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        let bucket = self.bucket(address, now);
        let mut bucket = bucket.lock().await;
        let per_second = self.per_minute / 60.0;
        bucket.tokens =
            self.per_minute.min(bucket.tokens + (now - bucket.updated).as_secs_f64() * per_second);
        bucket.updated = bucket.updated.max(now);
        if bucket.tokens < 1.0 {
            let wait = ((1.0 - bucket.tokens) / per_second).ceil();
            return Err(Error::RateLimited { retry_after: Duration::from_secs_f64(wait) });
        }
        // Paid in advance, so that hanging up halfway is not free.
        bucket.tokens -= 1.0;
        let outcome = check.await;
        if !matches!(outcome, Ok(None)) {
            bucket.tokens += 1.0;
        }
        outcome
    }

    fn bucket(&self, address: IpAddr, now: Instant) -> Arc<tokio::sync::Mutex<Bucket>> {
        let mut clients = self.clients.lock().unwrap_or_else(PoisonError::into_inner);
        if now - clients.swept >= SWEEP_EVERY {
            clients.swept = now;
            let is_idle = |bucket: &Bucket| now - bucket.updated >= FORGET_AFTER;
            clients.buckets.retain(|_, bucket| !bucket.try_lock().is_ok_and(|bucket| is_idle(&bucket)));
        }
        let full = || Arc::new(Bucket { tokens: self.per_minute, updated: now }.into());
        clients.buckets.entry(subscriber(address)).or_insert_with(full).clone()
    }
}

/// One IPv6 connection comes with a whole /64 to choose addresses from.
fn subscriber(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V4(_) => address,
        IpAddr::V6(v6) => Ipv6Addr::from_bits(v6.to_bits() >> 64 << 64).into(),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU32, Ordering};

    use futures_util::future::join_all;

    use super::*;

    async fn attempt(throttle: &Throttle, address: &str, now: Instant, right: bool) -> Result<Option<()>> {
        throttle.guess(address.parse().unwrap(), now, async { Ok(right.then_some(())) }).await
    }

    #[tokio::test]
    async fn twenty_parallel_wrong_guesses_get_five_checks() {
        let (throttle, now, checks) = (Throttle::new(5), Instant::now(), AtomicU32::new(0));
        let slow_check = || async {
            checks.fetch_add(1, Ordering::Relaxed);
            tokio::task::yield_now().await;
            Ok(None::<()>)
        };
        join_all((0..20).map(|_| throttle.guess([192, 0, 2, 1].into(), now, slow_check()))).await;
        assert_eq!(checks.into_inner(), 5);
    }

    #[tokio::test]
    async fn an_empty_bucket_refuses_the_right_password_until_it_refills() {
        let (throttle, now) = (Throttle::new(2), Instant::now());
        for right in [true, false, true, true, false] {
            assert!(attempt(&throttle, "192.0.2.1", now, right).await.is_ok());
        }
        let Err(Error::RateLimited { retry_after }) = attempt(&throttle, "192.0.2.1", now, true).await else {
            panic!("the bucket should be empty");
        };
        assert_eq!(retry_after.as_secs(), 30);
        assert!(attempt(&throttle, "192.0.2.1", now + retry_after, true).await.is_ok());
    }

    #[tokio::test]
    async fn an_ipv6_network_shares_one_bucket() {
        let (throttle, now) = (Throttle::new(1), Instant::now());
        assert!(attempt(&throttle, "2001:db8:0:1::1", now, false).await.is_ok());
        assert!(attempt(&throttle, "2001:db8:0:1:ffff::2", now, false).await.is_err());
        assert!(attempt(&throttle, "2001:db8:0:2::1", now, false).await.is_ok());
    }

    #[tokio::test]
    async fn idle_addresses_are_forgotten() {
        let (throttle, mut now) = (Throttle::new(5), Instant::now());
        for address in ["192.0.2.1", "192.0.2.2", "192.0.2.3"] {
            now += FORGET_AFTER / 2;
            attempt(&throttle, address, now, false).await.unwrap();
        }
        assert_eq!(throttle.clients.lock().unwrap().buckets.len(), 2);
    }
}

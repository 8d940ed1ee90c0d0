//! The rate limiter's token buckets, in memory or in the database.
//!
//! A bucket is one number: the time at which it will be full again. Taking a token moves that one
//! interval later, and a bucket whose time has passed need not be kept at all.

use std::{
    collections::HashMap,
    sync::{Mutex, PoisonError},
};

use async_trait::async_trait;
use picket_base::{clock::MINUTE, db::Db};

use crate::error::Result;

#[derive(Clone, Copy)]
pub struct Rate {
    pub capacity: i64,
    /// Milliseconds for one token to come back.
    pub interval: i64,
}

impl Rate {
    /// A bucket that will be full later than this holds no whole token now.
    pub fn last_token_at(self, now: i64) -> i64 {
        now + (self.capacity - 1) * self.interval
    }
}

/// Storage for token buckets. Each call is atomic, across every process that shares them.
#[async_trait]
pub trait Buckets: Send + Sync {
    /// Takes a token and returns 0, or returns the milliseconds until there is one.
    async fn take(&self, name: &str, rate: Rate, now: i64) -> Result<i64>;

    /// Puts back a token that was taken.
    async fn refund(&self, name: &str, rate: Rate) -> Result<()>;

    /// Returns what `take` would, and leaves the bucket as it was.
    async fn time_to_wait(&self, name: &str, rate: Rate, now: i64) -> Result<i64> {
        let wait = self.take(name, rate, now).await?;
        if wait == 0 {
            self.refund(name, rate).await?;
        }
        Ok(wait)
    }
}

#[derive(Default)]
pub struct InMemory(Mutex<Table>);

#[derive(Default)]
struct Table {
    full_at: HashMap<String, i64>,
    swept_at: i64,
}

#[async_trait]
impl Buckets for InMemory {
    async fn take(&self, name: &str, rate: Rate, now: i64) -> Result<i64> {
        let mut table = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if now - table.swept_at >= MINUTE {
            table.swept_at = now;
            table.full_at.retain(|_, full_at| *full_at > now);
        }
        let full_at = table.full_at.entry(name.to_owned()).or_insert(now);
        let wait = (*full_at - rate.last_token_at(now)).max(0);
        if wait == 0 {
            *full_at = now.max(*full_at) + rate.interval;
        }
        Ok(wait)
    }

    async fn refund(&self, name: &str, rate: Rate) -> Result<()> {
        if let Some(full_at) = self.0.lock().unwrap_or_else(PoisonError::into_inner).full_at.get_mut(name) {
            *full_at -= rate.interval;
        }
        Ok(())
    }
}

#[async_trait]
impl Buckets for Db {
    async fn take(&self, name: &str, rate: Rate, now: i64) -> Result<i64> {
        sqlx::query("DELETE FROM auth_guess_buckets WHERE full_at <= $1")
            .bind(now)
            .execute(self.writer())
            .await?;
        let take = sqlx::query(
            "INSERT INTO auth_guess_buckets (name, full_at) VALUES ($1, $2)
             ON CONFLICT (name) DO UPDATE SET full_at = auth_guess_buckets.full_at + $3 WHERE auth_guess_buckets.full_at <= $4",
        );
        let take =
            take.bind(name).bind(now + rate.interval).bind(rate.interval).bind(rate.last_token_at(now));
        if take.execute(self.writer()).await?.rows_affected() == 1 {
            return Ok(0);
        }
        Ok(self.time_to_wait(name, rate, now).await?.max(1))
    }

    async fn time_to_wait(&self, name: &str, rate: Rate, now: i64) -> Result<i64> {
        let query = sqlx::query_scalar("SELECT full_at FROM auth_guess_buckets WHERE name = $1").bind(name);
        let full_at: Option<i64> = query.fetch_optional(self.reader()).await?;
        Ok((full_at.unwrap_or(now) - rate.last_token_at(now)).max(0))
    }

    async fn refund(&self, name: &str, rate: Rate) -> Result<()> {
        let refund = sqlx::query("UPDATE auth_guess_buckets SET full_at = full_at - $1 WHERE name = $2");
        refund.bind(rate.interval).bind(name).execute(self.writer()).await?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use picket_base::clock::now_ms;

    use super::*;

    const TWO_A_MINUTE: Rate = Rate { capacity: 2, interval: MINUTE / 2 };

    async fn behaves(buckets: &dyn Buckets) {
        let start = now_ms();
        let take = async |name, later| buckets.take(name, TWO_A_MINUTE, start + later).await.unwrap();
        assert_eq!([take("a", 0).await, take("a", 0).await, take("a", 1000).await], [0, 0, 29_000]);
        for (name, expected) in [("a", 30_000), ("b", 0), ("b", 0), ("b", 0)] {
            assert_eq!(buckets.time_to_wait(name, TWO_A_MINUTE, start).await.unwrap(), expected);
        }
        assert_eq!(take("b", 0).await, 0);
        buckets.refund("a", TWO_A_MINUTE).await.unwrap();
        assert_eq!([take("a", 0).await, take("a", 0).await], [0, 30_000]);
        assert_eq!([take("a", 30_000).await, take("a", 30_000).await], [0, 30_000]);
        let much_later = 60 * MINUTE;
        assert_eq!(
            [take("a", much_later).await, take("a", much_later).await, take("a", much_later).await],
            [0, 0, 30_000]
        );
    }

    #[tokio::test]
    async fn in_memory_where_idle_buckets_are_dropped() {
        let buckets = InMemory::default();
        behaves(&buckets).await;
        assert_eq!(buckets.0.lock().unwrap().full_at.keys().collect::<Vec<_>>(), ["a"]);
    }

    #[tokio::test]
    async fn in_the_database() {
        let (db, _folder) = crate::db::temporary().await;
        behaves(&db).await;
    }

    #[cfg(feature = "redis")]
    #[tokio::test]
    async fn in_redis() {
        let server = crate::db::redis_server::RedisServer::start("");
        behaves(&crate::db::Redis::open(&server.url()).unwrap()).await;
    }
}

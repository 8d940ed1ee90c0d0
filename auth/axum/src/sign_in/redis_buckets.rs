//! The rate limiter's token buckets in Redis.

use async_trait::async_trait;
use redis::cmd;

use super::token_buckets::{Buckets, Rate};
use crate::{db::Redis, error::Result};

const TAKE: &str = "
    local now, interval, last_token_at = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
    local full_at = math.max(tonumber(redis.call('GET', KEYS[1]) or 0), now)
    if full_at > last_token_at then return full_at - last_token_at end
    redis.call('SET', KEYS[1], string.format('%d', full_at + interval), 'PX', full_at + interval - now)
    return 0";

const REFUND: &str = "if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('DECRBY', KEYS[1], ARGV[1]) end";

#[async_trait]
impl Buckets for Redis {
    async fn take(&self, name: &str, rate: Rate, now: i64) -> Result<i64> {
        let arguments = [now, rate.interval, rate.last_token_at(now)];
        self.run(cmd("EVAL").arg(TAKE).arg(1).arg(format!("auth:guesses:{name}")).arg(&arguments)).await
    }

    async fn refund(&self, name: &str, rate: Rate) -> Result<()> {
        self.run(cmd("EVAL").arg(REFUND).arg(1).arg(format!("auth:guesses:{name}")).arg(rate.interval)).await
    }
}

//! The steps that every sign-in goes through: rate limits, the credential check, the second factor and the logs.

pub mod custom_mode;
pub mod gate;
pub mod rate_limit;
#[cfg(feature = "redis")]
mod redis_buckets;
pub mod token_buckets;

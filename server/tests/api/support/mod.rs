mod accounts;
mod backend;
mod client;
mod postgres;
#[path = "../../../../auth/axum/tests/support/redis.rs"]
mod redis;
mod s3;
mod server;

use std::time::Duration;

use serde_json::Value;

pub use self::{
    client::{Client, Reply},
    postgres::{PostgresServer, psql},
    redis::RedisServer,
    s3::S3Server,
    server::{API_TOKEN, JWT_SECRET, PASSWORD, Server, Setup},
};

/// Waits for something that another process does in its own time.
pub async fn eventually<T>(what: &str, mut probe: impl AsyncFnMut() -> Option<T>) -> T {
    for _ in 0..2400 {
        if let Some(found) = probe().await {
            return found;
        }
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
    panic!("gave up waiting for {what}");
}

/// `path`, with the precondition that each of these replies is still current.
pub fn if_version(path: &str, seen: &[&Value]) -> String {
    let versions = Vec::from_iter(seen.iter().map(|reply| reply["version"].as_str().unwrap()));
    format!("{path}{}ifVersion={}", if path.contains('?') { '&' } else { '?' }, versions.join(","))
}

pub fn now_seconds() -> i64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64
}

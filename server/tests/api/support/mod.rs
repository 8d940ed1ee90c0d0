//! The test harness: it starts Picket and its services, and calls the API.

mod accounts;
mod backend;
mod client;
mod postgres;
#[path = "../../../../auth/axum/tests/support/redis.rs"]
mod redis;
mod s3;
mod server;

use serde_json::Value;

pub use self::{
    client::{Client, Reply},
    postgres::{PostgresServer, psql},
    redis::RedisServer,
    server::{API_TOKEN, JWT_SECRET, PASSWORD, Server, Setup, eventually},
};

/// `path`, with the precondition that each of these replies is still current.
pub fn if_version(path: &str, seen: &[&Value]) -> String {
    let versions = Vec::from_iter(seen.iter().map(|reply| reply["version"].as_str().unwrap()));
    format!("{path}{}ifVersion={}", if path.contains('?') { '&' } else { '?' }, versions.join(","))
}

pub fn now_seconds() -> i64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64
}

//! PostgreSQL, S3, replicas, and recovery from faults.

mod bad_storage;
mod callers;
mod crashes;
mod full_disk;
mod outages;
mod replicas;
mod settings;
mod shutdown;
mod stuck_writer;

use crate::support::{API_TOKEN, Setup};

/// A setup with an API token, which needs no sign-in and works at every replica and after every restart.
fn with_token() -> Setup {
    Setup::bare().env("API_BEARER_TOKEN", API_TOKEN)
}

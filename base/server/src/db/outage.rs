//! Tells an outage of the database, which may pass, from a fault in a statement.

use std::fmt::Display;

use sqlx::error::ErrorKind;

/// An error that can tell whether trying again may help.
pub trait Retryable: Display {
    fn is_temporary(&self) -> bool;
}

impl Retryable for sqlx::Error {
    fn is_temporary(&self) -> bool {
        is_outage(self)
    }
}

/// Whether the database is busy, locked, full or unreachable, as opposed to a broken constraint or a bug.
pub fn is_outage(cause: &sqlx::Error) -> bool {
    match cause {
        sqlx::Error::Database(error) => error.kind() == ErrorKind::Other,
        other => matches!(other, sqlx::Error::Io(_) | sqlx::Error::PoolTimedOut | sqlx::Error::PoolClosed),
    }
}

/// Returns the message that a caller sees during an outage.
pub fn describe_outage(cause: &sqlx::Error) -> &'static str {
    // SQLITE_FULL, and PostgreSQL's disk_full.
    match cause.as_database_error().and_then(|error| error.code()).as_deref() {
        Some("13" | "53100") => "The disk that holds the database is full",
        _ => "The database is unavailable",
    }
}

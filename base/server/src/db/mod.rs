//! SQLite or PostgreSQL. Queries go through sqlx's `Any` driver and keep to what the two share:
//! `$1` placeholders, and `BIGINT` and `TEXT` values. Only a schema and the way to connect are written twice.

mod background;
mod direct;
mod handle;
mod lookup;
mod migrations;
mod outage;
#[cfg(feature = "postgres")]
mod postgres;
mod row;
mod sqlite;

pub use self::{
    background::FirstAttempt,
    handle::Db,
    migrations::load_migrations,
    outage::{Retryable, describe_outage, is_outage},
    row::{Row, Value},
};

//! Uploading. Each picked file becomes a [`job`], [`pairing`] finds its sidecars, and the [`queue`] sends it.

mod job;
mod pairing;
mod queue;

pub use job::{Job, Status};
pub use queue::Uploads;

//! The picture library. [`calls`] and [`pictures`] hold the helpers that these tests share.

mod bulk;
pub mod calls;
mod details;
mod effects;
mod hidden;
mod maintenance;
mod media;
pub mod pictures;
mod roles;
mod searching;
mod stale_saves;
mod tags;
mod trash;
mod uploading;

//! Backups: one zip that holds every original, and a manifest of the images, users and roles.
//! `docs/backups.md` describes the format.
//!
//! The zip is read and written with blocking calls. Only the command line comes here, and it has nothing else to do.

mod archive;
mod entries;
mod manifest;
mod restore;
mod write;

pub use self::{archive::Archive, manifest::Contents, write::back_up};

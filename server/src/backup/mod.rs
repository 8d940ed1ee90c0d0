//! Backups: one zip that holds every original, and a manifest of the images, users and roles.
//! `docs/backups.md` describes the format.
//!
//! The zip is read and written with blocking calls. Only the command line comes here, and it has nothing else to do.

mod backup;
mod entries;
mod manifest;
mod reading;
mod restore;

pub use self::{backup::back_up, reading::Archive};

/// Hears what is being done, how many steps of it are over, and of how many.
pub type Progress<'a> = &'a dyn Fn(&'static str, usize, usize);

/// What an archive holds.
pub struct Contents {
    pub images: usize,
    pub users: usize,
    pub roles: usize,
}

//! Backups: one zip that holds every original, and a manifest of the images, users and roles.
//! `docs/library.md` describes the format.
//!
//! The zip is read and written with blocking calls. Only the command line comes here, and it has nothing else to do.

mod backup;
mod manifest;
mod restore;

pub use self::{backup::back_up, restore::Archive};

/// Hears how many images are done, and of how many.
pub type Progress<'a> = &'a dyn Fn(usize, usize);

/// What an archive holds.
pub struct Contents {
    pub images: usize,
    pub users: usize,
    pub roles: usize,
}

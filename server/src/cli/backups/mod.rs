//! The commands that back up, restore and verify a library.

mod atomic_file;
pub mod backup;
mod messages;
pub mod restore;
pub mod verify;

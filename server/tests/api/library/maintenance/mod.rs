//! Backing up, restoring and verifying the library.

mod backup;
mod damaged_backup;
mod lost_database;
mod verify;

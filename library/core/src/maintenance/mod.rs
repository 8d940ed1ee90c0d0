//! Work for the operator: cleaning up, checking files, and backups. None of it takes a caller's `Access`.

mod backfill;
pub mod backup;
pub mod housekeeping;
pub mod orphans;
pub mod verify;

//! Thin wrappers around web APIs. Each hook cleans up after itself.

pub mod clipboard;
pub mod download;
pub mod events;
pub mod files;
pub mod page;
pub mod preferences;
pub mod viewport;

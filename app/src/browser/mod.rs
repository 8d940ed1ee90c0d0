//! Thin wrappers around web APIs. Each hook cleans up after itself.

pub mod clipboard;
pub mod download;
pub mod elements;
pub mod files;
pub mod focus;
pub mod page;
pub mod preferences;
pub mod shortcuts;
pub mod viewport;

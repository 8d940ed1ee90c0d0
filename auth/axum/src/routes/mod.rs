//! The routes that several modes share. A mode's own routes are beside its provider.

pub mod audit;
pub mod common;
pub mod openapi;
pub mod sessions;
pub mod totp;

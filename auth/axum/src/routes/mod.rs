//! The routes that several modes share. Each provider has its own beside it.

pub mod audit;
pub mod common;
pub mod openapi;
pub mod sessions;
pub mod totp;

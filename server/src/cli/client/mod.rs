//! The commands that talk to a running server through its API.

mod credentials;
pub mod login;
pub mod upload;

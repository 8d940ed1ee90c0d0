//! What commands share for working in a terminal.

pub mod progress;
pub mod prompt;
pub mod signals;

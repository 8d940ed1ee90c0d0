//! Plumbing that `picket-auth` and Picket's server both need, so that neither has a copy.
//!
//! It is no API: nothing here is offered to other programs, and any of it may change.

#![doc(hidden)]

pub mod clock;
pub mod db;
pub mod error;
pub mod extract;
pub mod qr;
pub mod random;
pub mod settings;
pub mod version;
pub mod workers;

pub use picket_base_text as text;

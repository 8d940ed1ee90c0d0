//! Controls and helpers that `picket-auth-leptos` and Picket's app both need, so that neither has a copy.
//!
//! This crate is internal: it is not meant for other programs, and any of it may change.

#![doc(hidden)]

pub mod clipboard;
pub mod components;
pub mod events;
pub mod format;
pub mod json;
pub mod navigation;
pub mod reactive;

pub const STYLESHEET: &str = concat!(
    include_str!("../style/tokens.css"),
    include_str!("../style/base.css"),
    include_str!("../style/controls.css"),
    include_str!("../style/surfaces.css"),
    include_str!("../style/messages.css"),
    include_str!("../style/settings.css"),
);

//! Share links: the routes that manage them, and those that their guests use.

pub mod guest;
pub mod manage;

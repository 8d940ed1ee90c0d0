//! Decodes pictures to pixels, converts their colours, and encodes thumbnails and copies.

pub mod cicp;
pub mod colour;
pub mod decode;
pub mod placeholder;
pub mod reencode;
pub mod thumbnail;

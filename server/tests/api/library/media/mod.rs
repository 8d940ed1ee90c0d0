//! Decoding, thumbnails and metadata, for each file format.

pub mod cases;
mod colours;
mod embedded;
mod files;
mod formats;
mod location;
mod samples;

//! Where bytes are kept: in a folder or an S3 bucket, after they have arrived in a local staging folder.

pub mod bucket;
pub mod disk;
pub mod staging;
pub mod store;

//! The plain data types of the library. None of them touches the database or a file.

pub mod filename;
pub mod id;
pub mod image;
pub mod link;
pub mod tag_edit;

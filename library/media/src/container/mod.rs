//! Parses the structure of picture files, without decoding any pixels.

pub mod chunks;
mod detect;
mod heif;
mod metadata_blocks;
mod tiff_fields;

pub use self::{
    detect::detect_format,
    heif::{ByteReader, HeifContainer, has_top_level_box},
    metadata_blocks::MetadataBlocks,
    tiff_fields::{EXIF_PREFIX, TiffFields},
};

//! Reads picture files: detects their format, decodes them, makes thumbnails, and reads and strips metadata.
//!
//! The crate knows nothing of the database or of HTTP. Its functions block, so call them on a worker thread.
//! The two main entry points are [`prepare_new`], which derives what browsers are served from an upload, and
//! [`read_metadata`], which finds its date, caption, camera and tags.
//!
//! | Module | Purpose |
//! |---|---|
//! | `prepare` | Chooses between stripping an original and re-encoding it |
//! | `container` | Detects the format, and parses a file's structure |
//! | `strip`, `public_exif`, `recipe` | Remove private metadata, and record which bytes are served |
//! | `pixels` | Decodes, converts colours, and encodes thumbnails and copies |
//! | `heif`, `tiff` | Convert the formats that need decoders of their own |
//! | `metadata`, `details` | Read EXIF, XMP, IPTC and sidecars |
//! | `integrity` | Checks that a file is complete |

mod container;
mod details;
mod error;
mod heif;
mod integrity;
mod metadata;
mod pixels;
mod prepare;
mod public_exif;
mod recipe;
mod strip;
#[cfg(test)]
mod tests;
mod tiff;

pub use self::{
    container::detect_format,
    details::{Detail, Details},
    error::{Error, Result},
    heif::run_as_decoder,
    integrity::{check_without_decoding, is_intact},
    metadata::{MAX_SIDECAR_BYTES, Metadata, Sidecar, parse_typed_tags, read_metadata},
    pixels::{
        placeholder::Colours,
        reencode::thumbnail_as_jpeg,
        thumbnail::{ThumbnailSize, make_thumbnail},
    },
    prepare::{Prepared, Shape, prepare_new, prepare_stored},
    recipe::{Piece, Recipe},
};

/// The internal parsers that the fuzz targets call.
#[doc(hidden)]
pub mod fuzzing {
    pub use crate::{
        container::HeifContainer,
        strip::{Ending, strip},
    };
}

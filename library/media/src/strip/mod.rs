//! Removes private metadata, above all the location, from a file without re-encoding its pixels.
//!
//! A location can be in EXIF, XMP, IPTC, a comment, or a second picture or video appended to the first. So
//! each format has an allowlist of the parts that are needed to show it, and everything else is left out.
//! Parsing to the end also finds truncated files, which decoders would fill in with grey.
//!
//! A *trailer* is any data that follows the picture. If a file lacks its last bytes, a trailer in their place
//! could be mistaken for pixels and served. So each parser also reports, as an [`Ending`], whether it is
//! certain where the picture's data ends.

mod gif;
mod jpeg;
mod png;
mod stripped;
mod webp;

use picket_query::Format;

use self::stripped::StripError;
pub use self::{
    jpeg::has_few_scans,
    stripped::{Ending, Stripped},
};
use crate::error::{Result, damaged, truncated};

/// Lists the parts of a JPEG, PNG, GIF or WebP that may be served.
pub fn strip(bytes: &[u8], format: Format, max_pixels: u64) -> Result<Stripped> {
    let stripped = match format {
        Format::Jpeg => jpeg::strip(bytes, max_pixels),
        Format::Png => png::strip(bytes, max_pixels),
        Format::Webp => webp::strip(bytes),
        Format::Gif => gif::strip(bytes),
        Format::Bmp | Format::Tiff | Format::Heic | Format::Avif => {
            Err(StripError::Damaged("it has to be converted first"))
        }
    };
    stripped.map_err(|error| match error {
        StripError::Truncated => truncated(format),
        StripError::Damaged(cause) => damaged(format, cause),
        StripError::Other(error) => error,
    })
}

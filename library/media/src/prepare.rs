//! Turns an uploaded original into what browsers are served: a full-size file without private metadata, and a
//! thumbnail.
//!
//! A JPEG, PNG, GIF or WebP is normally served from its own bytes, with the metadata stripped. Other formats,
//! and files that cannot be stripped safely, are decoded and encoded again as a copy.

use std::path::Path;

use image::metadata::Orientation;
use picket_query::Format;

use crate::{
    container::detect_format,
    error::{Result, catch_panic, truncated},
    heif,
    pixels::{
        decode,
        reencode::{Fidelity, Reencoded, reencode},
        thumbnail::{Thumbnail, ThumbnailSize, in_parallel},
    },
    public_exif::PublicExif,
    recipe::{Piece, Recipe},
    strip::{self, Ending, Stripped},
    tiff,
};

/// Everything that is derived from an original.
pub struct Prepared {
    pub shape: Shape,
    /// The re-encoded picture, if browsers cannot be served the original's own bytes.
    pub copy: Option<Vec<u8>>,
    pub recipe: Recipe,
    /// The small thumbnail, as a WebP.
    pub thumbnail: Vec<u8>,
    /// Whether a part of the picture is blank, although the file has a proper end marker.
    is_missing_pixels: bool,
}

/// A picture's format and size. The width and height are those after rotating it upright.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub format: Format,
    pub width: u32,
    pub height: u32,
    pub animated: bool,
}

/// Prepares a new upload, which must have all its pixels and at most `max_pixels`. `scratch` is a folder for
/// temporary files.
pub fn prepare_new(original: &[u8], max_pixels: u64, scratch: &Path) -> Result<Prepared> {
    let prepared = prepare(original, max_pixels, scratch)?;
    if prepared.is_missing_pixels { Err(truncated(prepared.shape.format)) } else { Ok(prepared) }
}

/// Prepares an original that is already in the library. An earlier release may have accepted a file that
/// [`prepare_new`] rejects, so this shows as much of it as can be decoded.
pub fn prepare_stored(original: &[u8], max_pixels: u64, scratch: &Path) -> Result<Prepared> {
    let format = detect_format(original)?;
    let salvage = || {
        let decoded = decode::full_size(original, format, max_pixels)?;
        prepare_copy(
            reencode(decoded, PublicExif::of_file(original), Fidelity::of_original(original, format))?,
            format,
        )
    };
    prepare(original, max_pixels, scratch).or_else(|error| match format.is_shown_by_browsers() {
        true => catch_panic(format, salvage).map_err(|_| error),
        false => Err(error),
    })
}

/// Prepares a picture, and notes whether it is missing pixels.
pub fn prepare(original: &[u8], max_pixels: u64, scratch: &Path) -> Result<Prepared> {
    let format = detect_format(original)?;
    catch_panic(format, || {
        let mut is_missing_pixels = false;
        let copy = match format {
            Format::Bmp => {
                let decoded = decode::full_size(original, format, max_pixels)?;
                reencode(decoded, PublicExif::default(), Fidelity::Lossless)?
            }
            Format::Tiff => tiff::convert(original, max_pixels)?,
            Format::Heic | Format::Avif => heif::convert(original, format, max_pixels, scratch)?,
            Format::Jpeg | Format::Png | Format::Gif | Format::Webp => {
                let (stripped, thumbnail) = strip_and_make_thumbnail(original, format, max_pixels);
                let stripped = stripped?;
                // Browsers ignore the EXIF orientation of a WebP.
                let is_rotated =
                    format == Format::Webp && stripped.exif.orientation() != Orientation::NoTransforms;
                if stripped.ending == Ending::Certain && !is_rotated {
                    return prepare_stripped(original, format, stripped, thumbnail, max_pixels);
                }
                is_missing_pixels = stripped.ending == Ending::MissingPixels;
                let decoded = decode::full_size(&stripped.assemble(original), format, max_pixels)?;
                reencode(decoded, stripped.exif, Fidelity::of_original(original, format))?
            }
        };
        Ok(Prepared { is_missing_pixels, ..prepare_copy(copy, format)? })
    })
}

/// Prepares a re-encoded copy. It holds no private metadata, so it is served whole.
fn prepare_copy(Reencoded { file, thumbnail }: Reencoded, original: Format) -> Result<Prepared> {
    let (width, height, pieces) =
        (thumbnail.full_width, thumbnail.full_height, vec![Piece::Kept(0..file.len() as u64)]);
    Ok(Prepared {
        shape: Shape { format: original, width, height, animated: false },
        recipe: Recipe::of_copy(detect_format(&file)?, pieces),
        copy: Some(file),
        thumbnail: thumbnail.webp,
        is_missing_pixels: false,
    })
}

/// Strips a file, and for a JPEG makes the thumbnail in parallel. Stripping a JPEG means reading all of it,
/// and nearly every JPEG then turns out to need that thumbnail.
fn strip_and_make_thumbnail(
    file: &[u8],
    format: Format,
    max_pixels: u64,
) -> (Result<Stripped>, Option<Thumbnail>) {
    let strip = || strip::strip(file, format, max_pixels);
    if format != Format::Jpeg || !strip::has_few_scans(file) {
        return (strip(), None);
    }
    let decode =
        || Thumbnail::from_file(file, format, &PublicExif::of_file(file), ThumbnailSize::Small, max_pixels);
    let (thumbnail, stripped) = in_parallel(|| catch_panic(format, decode).ok(), strip);
    (stripped, thumbnail)
}

/// Prepares a file that can be served from its own bytes.
fn prepare_stripped(
    file: &[u8],
    format: Format,
    stripped: Stripped,
    thumbnail: Option<Thumbnail>,
    max_pixels: u64,
) -> Result<Prepared> {
    let make = || {
        Thumbnail::from_file(
            &stripped.assemble(file),
            format,
            &stripped.exif,
            ThumbnailSize::Small,
            max_pixels,
        )
    };
    let thumbnail = thumbnail.map_or_else(make, Ok)?;
    Ok(Prepared {
        shape: Shape {
            format,
            width: thumbnail.full_width,
            height: thumbnail.full_height,
            animated: stripped.animated,
        },
        copy: None,
        recipe: Recipe::new(format, stripped.pieces),
        thumbnail: thumbnail.webp,
        is_missing_pixels: false,
    })
}

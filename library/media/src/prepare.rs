//! From uploaded bytes to what browsers are given. All of it blocks, so it runs on the workers.

mod blocks;
mod chunks;
mod cicp;
mod colour;
mod copy;
mod decode;
mod exif;
mod fields;
mod format;
mod heif;
mod placeholder;
mod recipe;
mod refusal;
mod strip;
mod thumbnail;
mod tiff;

use std::{
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    path::Path,
    thread,
};

use image::{DynamicImage, Rgba, RgbaImage, imageops, metadata::Orientation};

pub use self::{
    blocks::Blocks, fields::Fields, format::Format, heif::run_as_decoder, placeholder::Colours,
    recipe::Recipe, strip::Piece, thumbnail::ThumbnailSize,
};
use self::{
    copy::{Converted, Fidelity},
    exif::Exif,
    strip::{Ending, Stripped},
    thumbnail::Thumbnail,
};
use crate::error::Result;

/// Everything that is worked out from an original.
pub struct Prepared {
    pub shape: Shape,
    /// The picture encoded again, where browsers cannot be given its own bytes.
    pub copy: Option<Vec<u8>>,
    pub recipe: Recipe,
    pub thumbnail: Vec<u8>,
    /// The file is closed properly, but a part of the picture is blank.
    lacks_pixels: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub format: Format,
    /// Upright, as is the height.
    pub width: u32,
    pub height: u32,
    pub animated: bool,
}

/// Checks that `original` is a picture of at most `max_pixels`. `scratch` is a folder for temporary files.
fn prepare(original: &[u8], max_pixels: u64, scratch: &Path) -> Result<Prepared> {
    let format = Format::detect(original)?;
    surviving_panics(format, || {
        let mut lacks_pixels = false;
        let copy = match format {
            Format::Bmp => {
                let decoded = decode::whole(original, format, max_pixels)?;
                copy::make(decoded, Exif::default(), Fidelity::Exact)?
            }
            Format::Tiff => tiff::convert(original, max_pixels)?,
            Format::Heic | Format::Avif => heif::convert(original, format, max_pixels, scratch)?,
            Format::Jpeg | Format::Png | Format::Gif | Format::Webp => {
                let (stripped, thumbnail) = strip_and_decode(original, format, max_pixels);
                let stripped = stripped?;
                // Browsers do not turn a WebP as its EXIF says.
                let is_turned =
                    format == Format::Webp && stripped.exif.orientation() != Orientation::NoTransforms;
                if stripped.ending == Ending::Sure && !is_turned {
                    return finish(original, format, stripped, thumbnail, max_pixels);
                }
                lacks_pixels = stripped.ending == Ending::Early;
                let decoded = decode::whole(&stripped.assemble(original), format, max_pixels)?;
                copy::make(decoded, stripped.exif, Fidelity::like(original, format))?
            }
        };
        Ok(Prepared { lacks_pixels, ..finish_copy(copy, format)? })
    })
}

/// A new picture must have all its pixels.
pub fn prepare_new(original: &[u8], max_pixels: u64, scratch: &Path) -> Result<Prepared> {
    let prepared = prepare(original, max_pixels, scratch)?;
    if prepared.lacks_pixels { Err(refusal::cut_off(prepared.shape.format)) } else { Ok(prepared) }
}

/// An earlier release may have taken what this one would not. It is shown as far as it can be decoded.
pub fn prepare_stored(original: &[u8], max_pixels: u64, scratch: &Path) -> Result<Prepared> {
    let format = Format::detect(original)?;
    let salvage = || {
        let decoded = decode::whole(original, format, max_pixels)?;
        finish_copy(copy::make(decoded, exif_in(original), Fidelity::like(original, format))?, format)
    };
    prepare(original, max_pixels, scratch).or_else(|refusal| match format.is_shown_by_browsers() {
        true => surviving_panics(format, salvage).map_err(|_| refusal),
        false => Err(refusal),
    })
}

/// We wrote it, so all of it can be served.
fn finish_copy(Converted { file, thumbnail }: Converted, original: Format) -> Result<Prepared> {
    let (width, height, pieces) =
        (thumbnail.full_width, thumbnail.full_height, vec![Piece::Kept(0..file.len() as u64)]);
    Ok(Prepared {
        shape: Shape { format: original, width, height, animated: false },
        recipe: Recipe::of_copy(Format::detect(&file)?, pieces),
        copy: Some(file),
        thumbnail: thumbnail.webp,
        lacks_pixels: false,
    })
}

/// Finding a JPEG's end takes reading all of it. Nearly all are plain, so its thumbnail is made meanwhile.
fn strip_and_decode(file: &[u8], format: Format, max_pixels: u64) -> (Result<Stripped>, Option<Thumbnail>) {
    let strip = || strip::strip(file, format, max_pixels);
    if format != Format::Jpeg || !strip::has_few_scans(file) {
        return (strip(), None);
    }
    let decode = || thumbnail::make(file, format, &exif_in(file), ThumbnailSize::Small, max_pixels);
    let (thumbnail, stripped) = side_by_side(|| surviving_panics(format, decode).ok(), strip);
    (stripped, thumbnail)
}

fn exif_in(file: &[u8]) -> Exif {
    Blocks::of(file).exif.first().map(|block| Exif::read(block)).unwrap_or_default()
}

/// For a file whose own bytes can be served.
fn finish(
    file: &[u8],
    format: Format,
    stripped: Stripped,
    made: Option<Thumbnail>,
    max_pixels: u64,
) -> Result<Prepared> {
    let make = || {
        thumbnail::make(&stripped.assemble(file), format, &stripped.exif, ThumbnailSize::Small, max_pixels)
    };
    let made = made.map_or_else(make, Ok)?;
    Ok(Prepared {
        shape: Shape {
            format,
            width: made.full_width,
            height: made.full_height,
            animated: stripped.animated,
        },
        copy: None,
        recipe: Recipe::new(format, stripped.pieces),
        thumbnail: made.webp,
        lacks_pixels: false,
    })
}

/// What can be told of a file without decoding it: that it is a picture, and for most formats that it is whole.
pub fn look_over(original: &[u8], max_pixels: u64) -> Result<()> {
    let format = Format::detect(original)?;
    let is_cut_off =
        format.is_shown_by_browsers() && strip::strip(original, format, max_pixels)?.ending == Ending::Early;
    if is_cut_off { Err(refusal::cut_off(format)) } else { Ok(()) }
}

/// Makes a thumbnail of a file that a [`Recipe`] gave.
pub fn thumbnail(file: &[u8], size: ThumbnailSize, max_pixels: u64) -> Result<Vec<u8>> {
    let format = Format::detect(file)?;
    surviving_panics(format, || Ok(thumbnail::make(file, format, &exif_in(file), size, max_pixels)?.webp))
}

/// What is transparent becomes white.
pub fn thumbnail_as_jpeg(webp: &[u8]) -> Result<Vec<u8>> {
    let mut decoded = decode::whole(webp, Format::Webp, u64::from(ThumbnailSize::Large.edge()).pow(2))?;
    let mut sheet = RgbaImage::from_pixel(decoded.image.width(), decoded.image.height(), Rgba([255; 4]));
    imageops::overlay(&mut sheet, &decoded.image, 0, 0);
    decoded.image = DynamicImage::from(sheet).into_rgb8().into();
    copy::encode(&decoded, &Exif::default(), Fidelity::Photo)
}

/// Whether a thumbnail or a copy is still whole.
pub fn is_sound(file: &[u8], max_pixels: u64) -> bool {
    let Ok(format) = Format::detect(file) else { return false };
    let read = || {
        let is_whole = strip::strip(file, format, max_pixels)?.ending == Ending::Sure;
        decode::decode(file, format, 1, max_pixels).map(|_| is_whole)
    };
    surviving_panics(format, read).unwrap_or(false)
}

/// The second runs on a thread of its own, with this one's priority.
fn side_by_side<A, B: Send>(first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    thread::scope(|scope| {
        let second = scope.spawn(second);
        (first(), second.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

/// A decoder that panics has met a file it cannot read, which is no fault of the server.
fn surviving_panics<T>(format: Format, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(refusal::not_understood(format, "a panic")))
}

#[cfg(test)]
mod tests;

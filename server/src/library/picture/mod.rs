//! From uploaded bytes to what browsers are given. All of it blocks, so it runs on the workers.

mod colour;
mod decode;
mod exif;
mod format;
mod heif;
mod strip;
mod thumbnail;

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    path::Path,
};

use serde::{Deserialize, Serialize};

use self::{exif::Exif, strip::Stripped};
pub use self::{format::Format, strip::Piece, thumbnail::ThumbnailSize};
use crate::error::{Error, Result};

/// JPEG's own limit. Resizing takes memory by the length of a side, however few pixels there are.
const MAX_SIDE: u32 = 65_535;

/// Everything that is worked out from an original.
pub struct Prepared {
    pub shape: Shape,
    /// The picture in another format, where browsers cannot show its own.
    pub copy: Option<Vec<u8>>,
    pub recipe: Recipe,
    pub thumbnail: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub format: Format,
    /// Upright, as is the height.
    pub width: u32,
    pub height: u32,
    pub animated: bool,
}

/// How to put together the full-size file that browsers get, from the original or its copy.
/// Storing this, and not the result, saves keeping every photo twice.
#[derive(Serialize, Deserialize)]
pub struct Recipe {
    pub format: Format,
    pub pieces: Vec<Piece>,
}

impl Recipe {
    /// Whether a source of this length has all that it draws on.
    pub fn fits(&self, length: u64) -> bool {
        let is_there = |piece: &Piece| match piece {
            Piece::Kept(range) => range.start <= range.end && range.end <= length,
            Piece::New(_) => true,
        };
        !self.pieces.is_empty() && self.pieces.iter().all(is_there)
    }
}

/// Checks that `original` is a whole picture of at most `max_pixels`. `scratch` is a folder for temporary files.
pub fn prepare(original: &[u8], max_pixels: u64, scratch: &Path) -> Result<Prepared> {
    surviving_panics(|| {
        let format = Format::detect(original)?;
        let copy = match format {
            Format::Jpeg | Format::Png | Format::Gif | Format::Webp => None,
            Format::Bmp | Format::Tiff => Some(decode::to_png(original, format, max_pixels)?),
            Format::Heic | Format::Avif => Some(heif::convert(original, format, max_pixels, scratch)?),
        };
        let shown = copy.as_deref().unwrap_or(original);
        let shown_format = Format::detect(shown)?;
        // A copy has been turned upright already, whatever the EXIF that came along with it says.
        let read_exif = if copy.is_some() { Exif::read_as_upright } else { Exif::read };
        let Stripped { pieces, exif, animated } = strip::strip(shown, shown_format, read_exif)?;
        let made = thumbnail::make(shown, shown_format, &exif, ThumbnailSize::Small, max_pixels)?;
        Ok(Prepared {
            shape: Shape { format, width: made.full_width, height: made.full_height, animated },
            copy,
            recipe: Recipe { format: shown_format, pieces },
            thumbnail: made.webp,
        })
    })
}

/// Makes a thumbnail of a file that a [`Recipe`] gave.
pub fn thumbnail(file: &[u8], size: ThumbnailSize, max_pixels: u64) -> Result<Vec<u8>> {
    surviving_panics(|| {
        let format = Format::detect(file)?;
        let exif = strip::strip(file, format, Exif::read)?.exif;
        Ok(thumbnail::make(file, format, &exif, size, max_pixels)?.webp)
    })
}

pub fn is_sound_thumbnail(webp: &[u8]) -> bool {
    let max_pixels = u64::from(ThumbnailSize::Large.edge()).pow(2);
    let read = || {
        strip::strip(webp, Format::Webp, Exif::read).and(decode::decode(webp, Format::Webp, 0, max_pixels))
    };
    surviving_panics(read).is_ok()
}

/// A decoder that panics has met a file it cannot read, which is no fault of the server.
fn surviving_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::InvalidImage("This file is too damaged to be read".into())))
}

fn check_pixels(width: u32, height: u32, max_pixels: u64) -> Result<()> {
    match u64::from(width) * u64::from(height) {
        0 => Err(Error::InvalidImage("This picture has no pixels".into())),
        pixels if pixels > max_pixels => Err(Error::TooLarge(format!(
            "This picture has {pixels} pixels ({width} × {height}), and the limit is {max_pixels}"
        ))),
        _ if width.max(height) > MAX_SIDE => Err(Error::TooLarge(format!(
            "This picture is {width} × {height}, and the limit for a side is {MAX_SIDE}"
        ))),
        _ => Ok(()),
    }
}

fn damaged(format: Format, cause: impl std::fmt::Display) -> Error {
    Error::InvalidImage(format!("This {format} file cannot be read: {cause}"))
}

#[cfg(test)]
mod tests;

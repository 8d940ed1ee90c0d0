//! Tests with damaged files, and files that have a trailer. Valid files are tested through the API.

mod damage;
mod trailers;

use std::io::Cursor;

use image::{ImageFormat, Rgb, RgbImage};

use crate::{Prepared, Result, prepare_new, strip::Stripped};

/// A progressive JPEG from libjpeg, whose later scans refine the earlier ones, with a restart after each row.
const PROGRESSIVE: &[u8] = include_bytes!("../../../../server/tests/cases/progressive.jpg");

fn picture() -> RgbImage {
    RgbImage::from_fn(24, 16, |x, y| Rgb([x as u8 * 10, y as u8 * 15, (x * y % 7) as u8 * 30]))
}

fn sample(format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// Returns one file for each way in which pixels are encoded.
fn samples() -> Vec<Vec<u8>> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Tiff, WebP};
    let lossy_webp = webp::Encoder::from_rgb(&picture(), 24, 16).encode(80.0).to_vec();
    [Jpeg, Png, Gif, WebP, Bmp, Tiff]
        .map(sample)
        .into_iter()
        .chain([PROGRESSIVE.into(), lossy_webp])
        .collect()
}

fn upload(bytes: &[u8]) -> Result<Prepared> {
    prepare_new(bytes, 10_000, &std::env::temp_dir())
}

/// Returns the file that a viewer gets at full size.
fn served(bytes: &[u8], prepared: Prepared) -> Vec<u8> {
    let stripped = Stripped { pieces: prepared.recipe.pieces, ..Default::default() };
    stripped.assemble(prepared.copy.as_deref().unwrap_or(bytes))
}

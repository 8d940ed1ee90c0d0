//! Makes thumbnails, which are upright WebP files in sRGB.

use std::{panic::resume_unwind, thread};

use anyhow::{Context, anyhow};
use fast_image_resize::{
    PixelTrait, Resizer,
    images::{TypedImage, TypedImageRef},
    pixels::{U8x3, U8x4},
};
use image::{DynamicImage, ImageBuffer, metadata::Orientation};
use moxcms::ColorProfile;
use picket_query::Format;
use webp::{Encoder, PixelLayout, WebPConfig};

use super::{
    colour,
    decode::{self, Decoded},
};
use crate::{
    container::detect_format,
    error::{Error, Result, catch_panic},
    public_exif::PublicExif,
};

const QUALITY: f32 = 80.0;
/// libwebp's effort, from 0 to 6. More takes much longer, for a file that is only a little smaller.
const EFFORT: i32 = 2;

/// The sizes of thumbnail. Each value is the longest that a side can be, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ThumbnailSize {
    Small = 400,
    Medium = 800,
    Large = 1600,
}

impl ThumbnailSize {
    pub const ALL: [Self; 3] = [Self::Small, Self::Medium, Self::Large];

    pub const fn edge(self) -> u32 {
        self as u32
    }

    /// The size to store when this one is requested. Nothing is enlarged, so the larger sizes of a small
    /// picture share one file.
    pub fn needed_for(self, width: u32, height: u32) -> Self {
        Self::ALL
            .into_iter()
            .find(|size| size.edge() >= width.max(height))
            .map_or(self, |size| size.min(self))
    }
}

pub struct Thumbnail {
    pub webp: Vec<u8>,
    /// The width of the source picture, once it is upright.
    pub full_width: u32,
    pub full_height: u32,
}

impl Thumbnail {
    pub fn from_file(
        bytes: &[u8],
        format: Format,
        exif: &PublicExif,
        size: ThumbnailSize,
        max_pixels: u64,
    ) -> Result<Self> {
        // Decoding at 1.5 times the size leaves the last step of scaling to the resizer's better filter.
        let decoded = decode::scaled(bytes, format, size as u16 * 3 / 2, max_pixels)?;
        Self::from_pixels(&decoded, exif, size)
    }

    pub fn from_pixels(decoded: &Decoded, exif: &PublicExif, size: ThumbnailSize) -> Result<Self> {
        let (width, height) = decoded.full_size;
        let mut small = resize(&decoded.image, fit(width, height, size.edge())).map_err(Error::Internal)?;
        let profile = colour::parse_profile(decoded.icc.as_deref());
        if let Some(profile) = profile.or_else(|| exif.is_adobe_rgb().then(ColorProfile::new_adobe_rgb)) {
            colour::rgb_to_srgb(&mut small, &profile);
        }
        let orientation = exif.orientation();
        small.apply_orientation(orientation);
        let (full_width, full_height) =
            if swaps_width_and_height(orientation) { (height, width) } else { (width, height) };
        Ok(Self { webp: encode(&small).map_err(Error::Internal)?, full_width, full_height })
    }
}

/// Makes a thumbnail of a file that was assembled from a [`Recipe`](crate::Recipe).
pub fn make_thumbnail(file: &[u8], size: ThumbnailSize, max_pixels: u64) -> Result<Vec<u8>> {
    let format = detect_format(file)?;
    catch_panic(format, || {
        Ok(Thumbnail::from_file(file, format, &PublicExif::of_file(file), size, max_pixels)?.webp)
    })
}

/// Runs two jobs at once, so that making a thumbnail overlaps with other work on the same picture. The second
/// gets a new thread, which inherits this one's priority.
pub fn in_parallel<A, B: Send>(first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    thread::scope(|scope| {
        let second = scope.spawn(second);
        (first(), second.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}

fn swaps_width_and_height(orientation: Orientation) -> bool {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    matches!(orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH)
}

fn fit(width: u32, height: u32, edge: u32) -> (u32, u32) {
    let scale = (f64::from(edge) / f64::from(width.max(height))).min(1.0);
    let scaled = |side: u32| ((f64::from(side) * scale).round() as u32).max(1);
    (scaled(width), scaled(height))
}

fn resize(image: &DynamicImage, (width, height): (u32, u32)) -> anyhow::Result<DynamicImage> {
    let resized = if image.color().has_alpha() {
        ImageBuffer::from_raw(width, height, resample::<U8x4>(image, width, height)?)
            .map(DynamicImage::ImageRgba8)
    } else {
        ImageBuffer::from_raw(width, height, resample::<U8x3>(image, width, height)?)
            .map(DynamicImage::ImageRgb8)
    };
    resized.context("the resized picture has the wrong length")
}

fn resample<P: PixelTrait>(image: &DynamicImage, width: u32, height: u32) -> anyhow::Result<Vec<u8>> {
    let source = TypedImageRef::<P>::from_buffer(image.width(), image.height(), image.as_bytes())?;
    let mut samples = vec![0; width as usize * height as usize * size_of::<P>()];
    Resizer::new().resize_typed(&source, &mut TypedImage::from_buffer(width, height, &mut samples)?, None)?;
    Ok(samples)
}

fn encode(image: &DynamicImage) -> anyhow::Result<Vec<u8>> {
    let layout = if image.color().has_alpha() { PixelLayout::Rgba } else { PixelLayout::Rgb };
    let defaults = WebPConfig::new().map_err(|()| anyhow!("libwebp gave no settings"))?;
    let config = WebPConfig { quality: QUALITY, method: EFFORT, ..defaults };
    let webp = Encoder::new(image.as_bytes(), layout, image.width(), image.height()).encode_advanced(&config);
    Ok(webp.map_err(|error| anyhow!("libwebp failed: {error:?}"))?.to_vec())
}

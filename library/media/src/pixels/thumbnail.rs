//! Small, upright, sRGB WebP renditions.

use anyhow::{Context, anyhow};
use fast_image_resize::{
    PixelTrait, Resizer,
    images::{TypedImage, TypedImageRef},
    pixels::{U8x3, U8x4},
};
use image::{DynamicImage, ImageBuffer, metadata::Orientation};
use moxcms::ColorProfile;
use webp::{Encoder, PixelLayout, WebPConfig};

use super::{
    Format, colour,
    decode::{self, Decoded},
    exif::Exif,
};
use crate::error::{Error, Result};

const QUALITY: f32 = 80.0;
/// Of libwebp's 0 to 6. More takes much longer, for a file that is only a little smaller.
const EFFORT: i32 = 2;

/// Each is the longest that a side can be.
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

    /// Nothing is enlarged, so for a small picture the larger sizes are all one file.
    pub fn needed_for(self, width: u32, height: u32) -> Self {
        Self::ALL
            .into_iter()
            .find(|size| size.edge() >= width.max(height))
            .map_or(self, |size| size.min(self))
    }
}

pub struct Thumbnail {
    pub webp: Vec<u8>,
    /// Of the picture that it was made from, upright.
    pub full_width: u32,
    pub full_height: u32,
}

pub fn make(
    bytes: &[u8],
    format: Format,
    exif: &Exif,
    size: ThumbnailSize,
    max_pixels: u64,
) -> Result<Thumbnail> {
    // With half as much again to work from, the last step of scaling is done by the better filter.
    let decoded = decode::decode(bytes, format, size as u16 * 3 / 2, max_pixels)?;
    of_pixels(&decoded, exif, size)
}

pub fn of_pixels(decoded: &Decoded, exif: &Exif, size: ThumbnailSize) -> Result<Thumbnail> {
    let (width, height) = decoded.full_size;
    let mut small = resize(&decoded.image, fit(width, height, size.edge())).map_err(Error::Internal)?;
    let profile = colour::parse_profile(decoded.icc.as_deref());
    if let Some(profile) = profile.or_else(|| exif.is_adobe_rgb().then(ColorProfile::new_adobe_rgb)) {
        colour::rgb_to_srgb(&mut small, &profile);
    }
    let orientation = exif.orientation();
    small.apply_orientation(orientation);
    let (full_width, full_height) =
        if lies_on_its_side(orientation) { (height, width) } else { (width, height) };
    Ok(Thumbnail { webp: encode(&small).map_err(Error::Internal)?, full_width, full_height })
}

fn lies_on_its_side(orientation: Orientation) -> bool {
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

//! Converts pixels to sRGB by their ICC profile. A profile that is broken, or does not fit its picture, is
//! ignored, as in browsers.

use image::{DynamicImage, ImageBuffer, RgbImage};
use moxcms::{ColorProfile, DataColorSpace, Layout, TransformOptions};

pub fn parse_profile(icc: Option<&[u8]>) -> Option<ColorProfile> {
    ColorProfile::new_from_slice(icc?).ok()
}

/// Converts to 8-bit RGB or RGBA, and returns the RGB profile that the pixels are still in, if any. Applying
/// that is left to [`rgb_to_srgb`], which is much faster once the picture has been scaled down.
pub fn to_rgb(image: DynamicImage, icc: Option<Vec<u8>>) -> (DynamicImage, Option<Vec<u8>>) {
    let is_grey = !image.color().has_color();
    let mut image: DynamicImage =
        if image.color().has_alpha() { image.into_rgba8().into() } else { image.into_rgb8().into() };
    match parse_profile(icc.as_deref()) {
        Some(profile) if profile.color_space == DataColorSpace::Rgb => return (image, icc),
        Some(profile) if profile.color_space == DataColorSpace::Gray && is_grey => {
            grey_to_srgb(&mut image, &profile);
        }
        _ => {}
    }
    (image, None)
}

/// Undoes premultiplied alpha in one pixel, whose last sample is the alpha.
pub fn unpremultiply_alpha(pixel: &mut [u8]) {
    let [colour @ .., alpha @ 1..=254] = pixel else { return };
    let alpha = u16::from(*alpha);
    for sample in colour {
        *sample = ((u16::from(*sample) * 255 + alpha / 2) / alpha).min(255) as u8;
    }
}

pub fn rgb_to_srgb(image: &mut DynamicImage, profile: &ColorProfile) {
    let Some((samples, layout)) = samples_of(image) else { return };
    if let Some(converted) = convert(samples, profile, layout, layout) {
        samples.copy_from_slice(&converted);
    }
}

pub fn cmyk_to_srgb(width: u32, height: u32, inks: &[u8], icc: Option<&[u8]>) -> Option<RgbImage> {
    let by_profile = parse_profile(icc)
        .filter(|profile| profile.color_space == DataColorSpace::Cmyk)
        // To moxcms, any four channels are laid out as "Rgba".
        .and_then(|profile| convert(inks, &profile, Layout::Rgba, Layout::Rgb));
    let without_profile = || {
        let light = |ink: u8, black: u8| (u16::from(255 - ink) * u16::from(255 - black) / 255) as u8;
        inks.as_chunks().0.iter().flat_map(|&[c, m, y, k]| [light(c, k), light(m, k), light(y, k)]).collect()
    };
    ImageBuffer::from_raw(width, height, by_profile.unwrap_or_else(without_profile))
}

fn grey_to_srgb(image: &mut DynamicImage, profile: &ColorProfile) {
    let every_grey: Vec<u8> = (0..=255).collect();
    let Some(table) = convert(&every_grey, profile, Layout::Gray, Layout::Rgb) else { return };
    let Some((samples, layout)) = samples_of(image) else { return };
    for pixel in samples.chunks_exact_mut(layout.channels()) {
        let grey = usize::from(pixel[0]);
        pixel[..3].copy_from_slice(&table[grey * 3..][..3]);
    }
}

fn samples_of(image: &mut DynamicImage) -> Option<(&mut [u8], Layout)> {
    match image {
        DynamicImage::ImageRgb8(samples) => Some((samples, Layout::Rgb)),
        DynamicImage::ImageRgba8(samples) => Some((samples, Layout::Rgba)),
        _ => None,
    }
}

fn convert(samples: &[u8], profile: &ColorProfile, from: Layout, to: Layout) -> Option<Vec<u8>> {
    let srgb = ColorProfile::new_srgb();
    let transform = profile.create_transform_8bit(from, &srgb, to, TransformOptions::default()).ok()?;
    let mut converted = vec![0; samples.len() / from.channels() * to.channels()];
    transform.transform(samples, &mut converted).ok()?;
    Some(converted)
}

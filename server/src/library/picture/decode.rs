//! Bytes to pixels. The size is checked from the header, before anything large is allocated.

use std::io::Cursor;

use image::{
    DynamicImage, GrayImage, ImageDecoder, ImageEncoder, ImageError, ImageReader, ImageResult, Limits,
    RgbImage,
    codecs::{
        png::{CompressionType, FilterType, PngEncoder},
        tiff::TiffDecoder,
    },
    metadata::Orientation,
};
use jpeg_decoder::PixelFormat;
use moxcms::ColorProfile;

use super::{Format, check_pixels, colour, damaged};
use crate::error::{Error, Result};

/// What a decoder may use for profiles, text and rows in progress.
const WORKING_BYTES: u64 = 64 << 20;
/// Enough for 16-bit colour with transparency.
const MAX_BYTES_PER_PIXEL: u64 = 8;

/// The first frame, not yet turned upright.
pub struct Decoded {
    /// 8-bit RGB or RGBA.
    pub image: DynamicImage,
    /// Which RGB, if not sRGB.
    pub profile: Option<ColorProfile>,
    /// The size in the file. `image` can be smaller.
    pub full_size: (u32, u32),
}

/// Decodes at full size or, where that is quicker, with a longer side of at least `min_edge`.
pub fn decode(bytes: &[u8], format: Format, min_edge: u16, max_pixels: u64) -> Result<Decoded> {
    let opened = open(bytes, format, max_pixels)?;
    let size = opened.decoder.dimensions();
    // The decoder that can scale is also the stricter one, so the other gets what it turns down.
    match (format == Format::Jpeg).then(|| read_scaled_jpeg(bytes, min_edge, size)).flatten() {
        Some(decoded) => Ok(decoded),
        None => read(opened, format),
    }
}

/// An upright 8-bit PNG with the same colour profile.
pub fn to_png(bytes: &[u8], format: Format, max_pixels: u64) -> Result<Vec<u8>> {
    let mut opened = open(bytes, format, max_pixels)?;
    let orientation = opened.decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let icc = opened.icc.clone();
    let Decoded { mut image, profile, .. } = read(opened, format)?;
    image.apply_orientation(orientation);

    let mut png = Vec::new();
    let mut encoder = PngEncoder::new_with_quality(&mut png, CompressionType::Fast, FilterType::Adaptive);
    if let (Some(icc), Some(_)) = (icc, profile) {
        encoder.set_icc_profile(icc).map_err(Error::internal)?;
    }
    image.write_with_encoder(encoder).map_err(Error::internal)?;
    Ok(png)
}

/// A file whose header has been read, and found to be within the limits.
struct Opened<'a> {
    decoder: Box<dyn ImageDecoder + 'a>,
    icc: Option<Vec<u8>>,
}

fn open(bytes: &[u8], format: Format, max_pixels: u64) -> Result<Opened<'_>> {
    let mut decoder = read_header(bytes, format).map_err(|error| refusal(format, error))?;
    let (width, height) = decoder.dimensions();
    check_pixels(width, height, max_pixels)?;
    if decoder.total_bytes() > max_pixels.saturating_mul(MAX_BYTES_PER_PIXEL) {
        return Err(needs_too_much_memory(format));
    }
    let icc = decoder.icc_profile().ok().flatten();
    // Some decoders fill a buffer of their own before ours.
    let limits = allowing(decoder.total_bytes().saturating_mul(2).saturating_add(WORKING_BYTES));
    decoder.set_limits(limits).map_err(|error| refusal(format, error))?;
    Ok(Opened { decoder, icc })
}

fn read_header(bytes: &[u8], format: Format) -> ImageResult<Box<dyn ImageDecoder + '_>> {
    let source = Cursor::new(bytes);
    if format == Format::Tiff {
        // It starts with limits of its own. Once given ours, it drops a small picture's profile as too large.
        return Ok(Box::new(TiffDecoder::new(source)?));
    }
    let mut reader = ImageReader::new(source).with_guessed_format()?;
    reader.limits(allowing(WORKING_BYTES));
    Ok(Box::new(reader.into_decoder()?))
}

fn read(Opened { decoder, icc }: Opened, format: Format) -> Result<Decoded> {
    let full_size = decoder.dimensions();
    let image = DynamicImage::from_decoder(decoder).map_err(|error| refusal(format, error))?;
    let (image, profile) = colour::to_rgb(image, colour::parse_profile(icc.as_deref()));
    Ok(Decoded { image, profile, full_size })
}

/// A JPEG can be decoded at a half, a quarter or an eighth, for a fraction of the time and memory.
fn read_scaled_jpeg(bytes: &[u8], min_edge: u16, checked_size: (u32, u32)) -> Option<Decoded> {
    let mut decoder = jpeg_decoder::Decoder::new(bytes);
    decoder.read_info().ok()?;
    let info = decoder.info().filter(|info| (info.width.into(), info.height.into()) == checked_size)?;
    let (width, height) = decoder.scale(min_edge, min_edge).ok()?;
    let (width, height) = (width.into(), height.into());
    let samples = decoder.decode().ok()?;
    let mut profile = colour::parse_profile(decoder.icc_profile().as_deref());
    let image = match info.pixel_format {
        PixelFormat::RGB24 => RgbImage::from_raw(width, height, samples)?.into(),
        PixelFormat::L8 => GrayImage::from_raw(width, height, samples)?.into(),
        PixelFormat::CMYK32 => colour::cmyk_to_srgb(width, height, &samples, profile.take())?.into(),
        PixelFormat::L16 => return None,
    };
    let (image, profile) = colour::to_rgb(image, profile);
    Some(Decoded { image, profile, full_size: checked_size })
}

fn allowing(bytes: u64) -> Limits {
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(bytes);
    limits
}

fn refusal(format: Format, error: ImageError) -> Error {
    match error {
        ImageError::Limits(_) => needs_too_much_memory(format),
        ImageError::Unsupported(cause) => {
            Error::UnsupportedType(format!("Picket cannot read this kind of {format} file: {cause}"))
        }
        ImageError::IoError(_) => damaged(format, "it is cut off"),
        other => damaged(format, other),
    }
}

fn needs_too_much_memory(format: Format) -> Error {
    Error::TooLarge(format!("This {format} file needs more memory to read than the limit on pixels allows"))
}

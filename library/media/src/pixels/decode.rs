//! Decodes the formats that the `image` crate reads. The size in the header is checked before anything large
//! is allocated.

use std::io::Cursor;

use image::{DynamicImage, GrayImage, ImageDecoder, ImageError, ImageReader, Limits, RgbImage};
use jpeg_decoder::PixelFormat;
use picket_query::Format;

use super::{cicp::Cicp, colour};
use crate::error::{
    Error, Result, check_pixels, decoder_failed, needs_too_much_memory, truncated, unsupported,
};

/// The memory that a decoder may use for colour profiles, text and rows in progress.
pub const WORKING_BYTES: u64 = 64 << 20;
/// The size of a pixel in 16-bit colour with transparency.
pub const MAX_BYTES_PER_PIXEL: u64 = 8;

/// The first frame of a picture, not yet rotated upright.
pub struct Decoded {
    /// The pixels, in 8-bit RGB or RGBA.
    pub image: DynamicImage,
    /// The ICC profile of the pixels. `None` means sRGB.
    pub icc: Option<Vec<u8>>,
    /// The size in the file. `image` can be smaller.
    pub full_size: (u32, u32),
}

impl Decoded {
    /// Converts `image` to 8-bit RGB or RGBA. `cicp` takes precedence over `icc`.
    pub fn new(image: DynamicImage, icc: Option<Vec<u8>>, cicp: Option<Cicp>) -> Self {
        let full_size = (image.width(), image.height());
        let (image, icc) = match cicp {
            Some(cicp) => colour::to_rgb(cicp.to_srgb(image), None),
            None => colour::to_rgb(image, icc),
        };
        Self { image, icc, full_size }
    }
}

pub fn full_size(bytes: &[u8], format: Format, max_pixels: u64) -> Result<Decoded> {
    scaled(bytes, format, u16::MAX, max_pixels)
}

/// Decodes at full size or, where that is quicker, with a longer side of at least `min_edge`.
pub fn scaled(bytes: &[u8], format: Format, min_edge: u16, max_pixels: u64) -> Result<Decoded> {
    let opened = open(bytes, format, max_pixels)?;
    let size = opened.decoder.dimensions();
    // `jpeg_decoder` can scale but is stricter, so `image` gets the files that it rejects.
    if let Some(decoded) = (format == Format::Jpeg).then(|| read_scaled_jpeg(bytes, min_edge, size)).flatten()
    {
        return Ok(decoded);
    }
    let cicp = (format == Format::Png).then(|| Cicp::of_png(bytes)).flatten();
    let (image, icc) = opened.read(format)?;
    Ok(Decoded::new(image, icc, cicp))
}

/// Decodes without any colour conversion, and returns the pixels with their ICC profile.
pub fn raw(bytes: &[u8], format: Format, max_pixels: u64) -> Result<(DynamicImage, Option<Vec<u8>>)> {
    open(bytes, format, max_pixels)?.read(format)
}

/// A file whose header has been read, and found to be within the limits.
struct Opened<'a> {
    decoder: Box<dyn ImageDecoder + 'a>,
    icc: Option<Vec<u8>>,
}

impl Opened<'_> {
    fn read(self, format: Format) -> Result<(DynamicImage, Option<Vec<u8>>)> {
        Ok((
            DynamicImage::from_decoder(self.decoder).map_err(|error| convert_error(format, error))?,
            self.icc,
        ))
    }
}

fn open(bytes: &[u8], format: Format, max_pixels: u64) -> Result<Opened<'_>> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    reader.limits(allocation_limit(WORKING_BYTES));
    let mut decoder = reader.into_decoder().map_err(|error| convert_error(format, error))?;
    let (width, height) = decoder.dimensions();
    check_pixels(width, height, max_pixels)?;
    if decoder.total_bytes() > max_pixels.saturating_mul(MAX_BYTES_PER_PIXEL) {
        return Err(needs_too_much_memory(format));
    }
    let icc = decoder.icc_profile().ok().flatten();
    // Some decoders fill a buffer of their own before ours.
    let limits = allocation_limit(decoder.total_bytes().saturating_mul(2).saturating_add(WORKING_BYTES));
    decoder.set_limits(limits).map_err(|error| convert_error(format, error))?;
    Ok(Opened { decoder: Box::new(decoder), icc })
}

/// Decodes a JPEG at a half, a quarter or an eighth of its size, for a fraction of the time and memory.
fn read_scaled_jpeg(bytes: &[u8], min_edge: u16, checked_size: (u32, u32)) -> Option<Decoded> {
    let mut decoder = jpeg_decoder::Decoder::new(bytes);
    decoder.read_info().ok()?;
    let info = decoder.info().filter(|info| (info.width.into(), info.height.into()) == checked_size)?;
    let (width, height) = decoder.scale(min_edge, min_edge).ok()?;
    let (width, height) = (width.into(), height.into());
    let samples = decoder.decode().ok()?;
    let mut icc = decoder.icc_profile();
    let image = match info.pixel_format {
        PixelFormat::RGB24 => RgbImage::from_raw(width, height, samples)?.into(),
        PixelFormat::L8 => GrayImage::from_raw(width, height, samples)?.into(),
        PixelFormat::CMYK32 => colour::cmyk_to_srgb(width, height, &samples, icc.take().as_deref())?.into(),
        PixelFormat::L16 => return None,
    };
    Some(Decoded { full_size: checked_size, ..Decoded::new(image, icc, None) })
}

fn allocation_limit(bytes: u64) -> Limits {
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(bytes);
    limits
}

fn convert_error(format: Format, error: ImageError) -> Error {
    match error {
        ImageError::Limits(_) => needs_too_much_memory(format),
        ImageError::Unsupported(_) => unsupported(&format!("a rare kind of {format}")),
        ImageError::IoError(_) => truncated(format),
        other if is_about_missing_pixels(&other.to_string()) => truncated(format),
        other => decoder_failed(format, other),
    }
}

/// Whether a message reports truncated data. The PNG decoder has no error variant for that.
fn is_about_missing_pixels(message: &str) -> bool {
    message.contains("enough data") || message.contains("InsufficientInput")
}

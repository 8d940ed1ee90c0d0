//! Checks whether a file is a complete picture.

use crate::{
    container::detect_format,
    error::{Result, catch_panic, truncated},
    pixels::decode,
    strip::{self, Ending},
};

/// Checks that a file is in a supported format and, if browsers show that format, that it is not truncated.
pub fn check_without_decoding(original: &[u8], max_pixels: u64) -> Result<()> {
    let format = detect_format(original)?;
    let is_truncated = format.is_shown_by_browsers()
        && strip::strip(original, format, max_pixels)?.ending == Ending::MissingPixels;
    if is_truncated { Err(truncated(format)) } else { Ok(()) }
}

/// Whether a JPEG, PNG, GIF or WebP, such as a stored thumbnail or copy, is complete and can be decoded.
pub fn is_intact(file: &[u8], max_pixels: u64) -> bool {
    let Ok(format) = detect_format(file) else { return false };
    let read = || {
        let is_complete = strip::strip(file, format, max_pixels)?.ending == Ending::Certain;
        decode::scaled(file, format, 1, max_pixels).map(|_| is_complete)
    };
    catch_panic(format, read).unwrap_or(false)
}

//! Why a picture is not taken, in plain words. Only a file that is known to be damaged is called so.

use super::Format;
use crate::error::{Error, Result};

/// JPEG's own limit. Resizing takes memory by the length of a side, however few pixels there are.
const MAX_SIDE: u32 = 65_535;

pub fn check_pixels(width: u32, height: u32, max_pixels: u64) -> Result<()> {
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

pub fn damaged(format: Format, cause: &str) -> Error {
    Error::InvalidImage(format!("This {format} file cannot be read: {cause}"))
}

pub fn cut_off(format: Format) -> Error {
    damaged(format, "it is cut off")
}

/// `kind` is such as "a JPEG with arithmetic coding".
pub fn unsupported(kind: &str) -> Error {
    Error::UnsupportedType(format!(
        "This file is {kind}, which Picket cannot read. Save it as an ordinary JPEG or PNG, and send that."
    ))
}

/// A decoder's own words mean nothing to the sender, and do not tell damage from rarity. They go to the log.
pub fn not_understood(format: Format, cause: impl std::fmt::Display) -> Error {
    tracing::debug!(%format, cause = ?cause.to_string(), "a decoder gave up");
    Error::InvalidImage(format!(
        "Picket cannot read this {format} file. If another program opens it, save a copy from there, and send that."
    ))
}

pub fn needs_too_much_memory(format: Format) -> Error {
    Error::TooLarge(format!("This {format} file needs more memory to read than the limit on pixels allows"))
}

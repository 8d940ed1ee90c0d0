//! The crate's error, and the messages that tell an uploader why a picture is rejected.

use std::{
    fmt::Display,
    io,
    panic::{AssertUnwindSafe, catch_unwind},
};

use picket_query::Format;

/// The limit on a picture's width and height, which is JPEG's own. Resizing takes memory in proportion to the
/// length of a side, however few pixels there are.
const MAX_SIDE: u32 = 65_535;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file or its metadata could not be read. Each string is a message for the person who sent it.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file is in a supported format, but cannot be decoded.
    #[error("{0}")]
    InvalidImage(String),
    /// Decoding would exceed the limit on pixels, memory or time.
    #[error("{0}")]
    TooLarge(String),
    #[error("{0}")]
    UnsupportedType(String),
    /// A sidecar, a date or a caption is invalid.
    #[error("{0}")]
    InvalidRequest(String),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("{0:#}")]
    Internal(anyhow::Error),
}

impl Error {
    pub(crate) fn internal(cause: impl Into<anyhow::Error>) -> Self {
        Self::Internal(cause.into())
    }
}

/// Rejects a picture that is empty or too large.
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

/// The error for a file that is known to be damaged. When that is not certain, use [`decoder_failed`].
pub fn damaged(format: Format, cause: &str) -> Error {
    Error::InvalidImage(format!("This {format} file cannot be read: {cause}"))
}

pub fn truncated(format: Format) -> Error {
    damaged(format, "it is cut off")
}

/// The error for a variant of a format that cannot be read, such as "a JPEG with arithmetic coding".
pub fn unsupported(kind: &str) -> Error {
    Error::UnsupportedType(format!(
        "This file is {kind}, which Picket cannot read. Save it as an ordinary JPEG or PNG, and send that."
    ))
}

/// The error for a file that a decoder rejected. The decoder's message is only logged, since it means nothing
/// to the sender and does not tell a damaged file from an unusual one.
pub fn decoder_failed(format: Format, cause: impl Display) -> Error {
    tracing::debug!(%format, cause = ?cause.to_string(), "a decoder gave up");
    Error::InvalidImage(format!(
        "Picket cannot read this {format} file. If another program opens it, save a copy from there, and send that."
    ))
}

pub fn needs_too_much_memory(format: Format) -> Error {
    Error::TooLarge(format!("This {format} file needs more memory to read than the limit on pixels allows"))
}

/// Runs a decoder, and reports a panic in it as an unreadable file and not as a server error.
pub fn catch_panic<T>(format: Format, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(decoder_failed(format, "a panic")))
}

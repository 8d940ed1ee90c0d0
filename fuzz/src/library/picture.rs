//! The server's module of this name, less the decoders, which are other people's.

#[path = "../../../server/src/library/picture/exif.rs"]
mod exif;
#[path = "../../../server/src/library/picture/format.rs"]
mod format;
#[path = "../../../server/src/library/picture/strip/mod.rs"]
mod strip;

pub use self::{
    exif::Exif,
    format::Format,
    strip::{Piece, strip},
};
use crate::error::Error;

fn damaged(_: Format, cause: &str) -> Error {
    Error::InvalidImage(cause.to_owned())
}

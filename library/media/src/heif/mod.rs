//! HEIC and AVIF. Their decoders run in a process of their own, so one can crash, hang or eat memory,
//! and only that upload fails. HEIC has one built in; libheif's converter is the second try, and does AVIF.

mod built_in;
mod child;
pub mod container;
mod libheif;

use std::{fs, path::Path};

pub use self::child::run_as_decoder;
use self::{
    child::{Decoder, Outcome},
    container::{Container, Fields, has_box},
};
use super::{
    Format,
    cicp::Cicp,
    copy::{self, Converted, Fidelity},
    decode::Decoded,
    exif::Exif,
    refusal::{check_pixels, cut_off, not_understood, unsupported},
};
use crate::error::{Error, Result};

/// Within the folder that a decoder is started in.
const INPUT: &str = "in.heif";
/// For a file that does not say how large it is.
const USUAL_PIXELS: u64 = 4096 * 4096;

/// An upright JPEG, or a PNG if the picture has transparency.
pub fn convert(bytes: &[u8], format: Format, max_pixels: u64, scratch: &Path) -> Result<Converted> {
    let container = Container::read(bytes);
    let pixels = check_sizes(container.as_ref(), max_pixels)?;
    let folder = tempfile::tempdir_in(scratch)?;
    let folder = folder.path();

    let mut first_try = Outcome::Absent;
    if format == Format::Heic {
        fs::write(folder.join(INPUT), bytes)?;
        first_try = child::run(Decoder::BuiltIn, folder, pixels)?;
        if first_try == Outcome::Done {
            return built_in::read_outcome(folder);
        }
    }
    let container = match container {
        None if has_box(bytes, b"moov") => {
            return Err(unsupported(&format!("a {format} video with no still")));
        }
        container => container.filter(|container| !container.is_cut_off()).ok_or_else(|| cut_off(format))?,
    };
    fs::write(folder.join(INPUT), libheif::input(bytes, format, &container))?;
    match (child::run(Decoder::Libheif(libheif::output(&container)), folder, pixels)?, first_try) {
        (Outcome::Done, _) => finish(libheif::read(folder, &container, max_pixels)?, Some(&container)),
        (Outcome::TooSlow, _) | (Outcome::Absent, Outcome::TooSlow) => Err(Error::TooLarge(format!(
            "Reading this {format} file took over the limit of {} seconds",
            child::TIME_LIMIT.as_secs()
        ))),
        (Outcome::Absent, _) => Err(Error::UnsupportedType(format!(
            "To take {}, this server needs libheif's converter: on Debian and Ubuntu, the package libheif-examples.",
            if format == Format::Heic { "this kind of HEIC picture" } else { "AVIF pictures" }
        ))),
        (Outcome::Failed, _) => Err(not_understood(format, "libheif's converter failed")),
    }
}

/// Each picture, tile and preview declares its size. Gives the pixels of the largest.
fn check_sizes(container: Option<&Container>, max_pixels: u64) -> Result<u64> {
    let size = |(name, body): ([u8; 4], &[u8])| {
        let mut fields = Fields(body.get(4..).filter(|_| &name == b"ispe")?);
        Some((fields.number(4)? as u32, fields.number(4)? as u32))
    };
    let mut largest = None;
    for (width, height) in container.into_iter().flat_map(Container::all_properties).filter_map(size) {
        check_pixels(width, height, max_pixels)?;
        largest = largest.max(Some(u64::from(width) * u64::from(height)));
    }
    Ok(largest.unwrap_or(USUAL_PIXELS.min(max_pixels)))
}

/// A profile goes before code points, but cannot describe HDR.
fn colour_codes(cicp: Option<Cicp>, icc: Option<&Vec<u8>>) -> Option<Cicp> {
    cicp.filter(|cicp| icc.is_none() || cicp.is_hdr() || !cicp.is_full_range)
}

/// Decoders turn a picture as its container says, and its EXIF only repeats that.
fn finish(decoded: Decoded, container: Option<&Container>) -> Result<Converted> {
    let exif = container.and_then(Container::exif).map(|exif| Exif::read(&exif)).unwrap_or_default();
    copy::make(decoded, exif.upright(), Fidelity::Photo)
}

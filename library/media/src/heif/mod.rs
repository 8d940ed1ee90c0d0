//! Converts HEIC and AVIF. The decoders run in a child process, so if one crashes, hangs or runs out of
//! memory, only that upload fails.
//!
//! HEIC is tried with the built-in decoder first, and then with libheif's converter. AVIF always needs
//! libheif.

mod built_in;
mod child;
mod libheif;

use std::{fs, path::Path};

use picket_query::Format;

pub use self::child::run_as_decoder;
use self::child::{Decoder, INPUT, Outcome};
use crate::{
    container::{ByteReader, HeifContainer, has_top_level_box},
    error::{Error, Result, check_pixels, decoder_failed, truncated, unsupported},
    pixels::reencode::{Fidelity, Reencoded, reencode},
    public_exif::PublicExif,
};

/// The size that is assumed for a file that declares none.
const DEFAULT_PIXELS: u64 = 4096 * 4096;

/// Converts to an upright JPEG, or to a PNG if the picture has transparency.
pub fn convert(bytes: &[u8], format: Format, max_pixels: u64, scratch: &Path) -> Result<Reencoded> {
    let container = HeifContainer::read(bytes);
    let pixels = check_sizes(container.as_ref(), max_pixels)?;
    let folder = tempfile::tempdir_in(scratch)?;
    let folder = folder.path();

    let mut first_try = Outcome::NotInstalled;
    if format == Format::Heic {
        fs::write(folder.join(INPUT), bytes)?;
        first_try = child::run(Decoder::BuiltIn, folder, pixels)?;
        if first_try == Outcome::Done {
            return built_in::read_output(folder);
        }
    }
    let container = match container {
        None if has_top_level_box(bytes, b"moov") => {
            return Err(unsupported(&format!("a {format} video with no still")));
        }
        container => {
            container.filter(|container| !container.is_truncated()).ok_or_else(|| truncated(format))?
        }
    };
    fs::write(folder.join(INPUT), libheif::prepare_input(bytes, format, &container))?;
    match (child::run(Decoder::Libheif(libheif::output_name(&container)), folder, pixels)?, first_try) {
        (Outcome::Done, _) => {
            let decoded = libheif::read_output(folder, &container, max_pixels)?;
            reencode(decoded, PublicExif::of_heif(Some(&container)), Fidelity::Lossy)
        }
        (Outcome::TimedOut, _) | (Outcome::NotInstalled, Outcome::TimedOut) => Err(Error::TooLarge(format!(
            "Reading this {format} file took over the limit of {} seconds",
            child::TIME_LIMIT.as_secs()
        ))),
        (Outcome::NotInstalled, _) => Err(Error::UnsupportedType(format!(
            "To take {}, this server needs libheif's converter: on Debian and Ubuntu, the package libheif-examples.",
            if format == Format::Heic { "this kind of HEIC picture" } else { "AVIF pictures" }
        ))),
        (Outcome::Failed, _) => Err(decoder_failed(format, "libheif's converter failed")),
    }
}

/// Checks the declared size of every picture, tile and preview, and returns the pixels of the largest.
fn check_sizes(container: Option<&HeifContainer>, max_pixels: u64) -> Result<u64> {
    let size = |(name, body): ([u8; 4], &[u8])| {
        let mut reader = ByteReader(body.get(4..).filter(|_| &name == b"ispe")?);
        Some((reader.number(4)? as u32, reader.number(4)? as u32))
    };
    let mut largest = None;
    for (width, height) in container.into_iter().flat_map(HeifContainer::all_properties).filter_map(size) {
        check_pixels(width, height, max_pixels)?;
        largest = largest.max(Some(u64::from(width) * u64::from(height)));
    }
    Ok(largest.unwrap_or(DEFAULT_PIXELS.min(max_pixels)))
}

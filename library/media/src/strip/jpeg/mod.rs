//! Strips a JPEG, which is a series of segments that each begin with 0xFF and a marker. Compressed pixels
//! follow the header of each scan.

mod frame;
mod huffman;
mod scan;

use self::{
    frame::Frame,
    huffman::HuffmanTables,
    scan::{Fit, next_marker},
};
use super::stripped::{Ending, StripError, Stripped, array, slice};
use crate::{container::EXIF_PREFIX, public_exif::PublicExif};

const HUFFMAN_TABLES: u8 = 0xC4;
const START_OF_IMAGE: u8 = 0xD8;
const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
const RESTART_INTERVAL: u8 = 0xDD;
const APP1: u8 = 0xE1;

/// The most scans that a file may have. Real files have about ten. A scan can take only a few bytes, but
/// costs the decoder a pass over the whole picture.
const MAX_SCANS: usize = 100;

pub fn strip(bytes: &[u8], max_pixels: u64) -> Result<Stripped, StripError> {
    let mut stripped = Stripped::default();
    let (mut frame, mut tables, mut restart_interval) = (None::<Frame>, HuffmanTables::default(), 0);
    let mut awaits_exif = true;
    stripped.keep(0..2)?;
    let (mut end, mut scans) = (2, 0);
    // Once every pixel is there, it does not matter what follows, or whether anything does.
    while !frame.as_ref().is_some_and(Frame::is_complete) {
        let (start, marker) = next_marker(bytes, end).ok_or(StripError::Truncated)?;
        match marker {
            END_OF_IMAGE if scans > 0 => break,
            END_OF_IMAGE | START_OF_IMAGE => return Err(StripError::Truncated),
            _ if scans > 0 && bytes[end..start].iter().any(|byte| !matches!(byte, 0x00 | 0xFF)) => {
                stripped.downgrade_ending(Ending::Uncertain);
            }
            _ => {}
        }
        let length = usize::from(u16::from_be_bytes(array(bytes, start + 2)?));
        let body_length = length.checked_sub(2).ok_or(StripError::Damaged("a segment has no length"))?;
        let body = slice(bytes, start + 4, body_length)?;
        end = start + 2 + length;

        match marker {
            HUFFMAN_TABLES => tables.define(body)?,
            0xC0..=0xCB | 0xCD..=0xCF if frame.is_none() => {
                frame = Some(Frame::read(marker, body, max_pixels)?)
            }
            RESTART_INTERVAL => restart_interval = u16::from_be_bytes(array(body, 0)?),
            START_OF_SCAN => {
                scans += 1;
                if scans > MAX_SCANS {
                    return Err(StripError::Damaged("it has over 100 scans"));
                }
                // Browsers use only EXIF that comes before the pixels.
                awaits_exif = false;
                let frame = frame.as_mut().ok_or(StripError::Damaged("it does not say how large it is"))?;
                let (length, fit) = scan::measure(frame, &tables, body, restart_interval, &bytes[end..])?;
                end += length;
                stripped.downgrade_ending(match fit {
                    Fit::Exact => Ending::Certain,
                    Fit::Inexact | Fit::SlightlyShort => Ending::Uncertain,
                    Fit::Short => Ending::MissingPixels,
                });
            }
            APP1 if awaits_exif && body.starts_with(EXIF_PREFIX) => {
                awaits_exif = false;
                stripped.exif = PublicExif::read(body);
                stripped.exif.encode().inspect(|data| stripped.add(&exif_segment(data)));
            }
            _ => {}
        }
        if is_needed(marker, body) {
            stripped.keep(start..end)?;
        }
    }
    let end_marker = [0xFF, END_OF_IMAGE];
    if bytes[end..].starts_with(&end_marker) {
        stripped.keep(end..end + 2)?;
    } else {
        stripped.add(&end_marker);
    }
    Ok(stripped)
}

/// Whether a JPEG is certainly within [`MAX_SCANS`]. This is a quick search and not a parse, so it also
/// counts bytes that only look like a scan's marker.
pub fn has_few_scans(bytes: &[u8]) -> bool {
    memchr::memmem::find_iter(bytes, &[0xFF, START_OF_SCAN]).nth(MAX_SCANS).is_none()
}

fn is_needed(marker: u8, body: &[u8]) -> bool {
    match marker {
        // Frames, tables and scans.
        0xC0..=0xCF | 0xDA..=0xDD => true,
        // These define the colour space, or say that a Motion JPEG frame uses the standard tables.
        0xE0 => body.starts_with(b"JFIF\0") || body.starts_with(b"AVI1"),
        0xE2 => body.starts_with(b"ICC_PROFILE\0"),
        0xEE => body.starts_with(b"Adobe"),
        _ => false,
    }
}

fn exif_segment(data: &[u8]) -> Vec<u8> {
    let length = (2 + EXIF_PREFIX.len() + data.len()) as u16;
    [&[0xFF, APP1], &length.to_be_bytes(), EXIF_PREFIX, data].concat()
}

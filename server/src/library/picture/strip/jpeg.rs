//! A JPEG is a run of segments, each begun by 0xFF and a marker. Compressed pixels follow each scan's header.

use super::{CUT_OFF, Fault, Piece, ReadExif, Stripped, array, slice};
use crate::library::picture::exif;

const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
const APP1: u8 = 0xE1;

/// Real files have about ten. Each is a pass over the whole picture, and can take only a few bytes to ask for.
const MAX_SCANS: usize = 100;

pub fn strip(bytes: &[u8], read_exif: ReadExif) -> Result<Stripped, Fault> {
    let mut stripped = Stripped::default();
    let mut awaits_exif = true;
    stripped.keep(0..2)?;
    let (mut end, mut scans) = (2, 0);
    loop {
        let (start, marker) = next_marker(bytes, end)?;
        if marker == END_OF_IMAGE {
            stripped.keep(start..start + 2)?;
            return Ok(stripped);
        }
        let length = usize::from(u16::from_be_bytes(array(bytes, start + 2)?));
        let body = slice(bytes, start + 4, length.checked_sub(2).ok_or("a segment has no length")?)?;
        end = start + 2 + length;

        if marker == START_OF_SCAN {
            scans += 1;
            if scans > MAX_SCANS {
                return Err("it has over 100 scans");
            }
            // Browsers heed only EXIF that comes before the pixels.
            awaits_exif = false;
            (end, _) = next_marker(bytes, end)?;
        }
        if is_needed(marker, body) {
            stripped.keep(start..end)?;
        } else if awaits_exif && marker == APP1 && body.starts_with(exif::PREFIX) {
            awaits_exif = false;
            stripped.exif = read_exif(body);
            stripped.pieces.extend(stripped.exif.encode().map(|data| exif_segment(&data)));
        }
    }
}

/// Passes over pixels, padding and stray bytes.
fn next_marker(bytes: &[u8], from: usize) -> Result<(usize, u8), Fault> {
    memchr::memchr_iter(0xFF, &bytes[from..])
        .filter_map(|offset| Some((from + offset, *bytes.get(from + offset + 1)?)))
        // Among pixels, 0x00 escapes an 0xFF, and 0xD0 to 0xD7 are restart points.
        .find(|(_, marker)| !matches!(marker, 0x00 | 0xD0..=0xD7 | 0xFF))
        .ok_or(CUT_OFF)
}

fn is_needed(marker: u8, body: &[u8]) -> bool {
    match marker {
        // Frames, tables and scans.
        0xC0..=0xCF | 0xDA..=0xDD => true,
        // These three say what the colours mean.
        0xE0 => body.starts_with(b"JFIF\0"),
        0xE2 => body.starts_with(b"ICC_PROFILE\0"),
        0xEE => body.starts_with(b"Adobe"),
        _ => false,
    }
}

fn exif_segment(data: &[u8]) -> Piece {
    let length = (2 + exif::PREFIX.len() + data.len()) as u16;
    Piece::New([&[0xFF, APP1], &length.to_be_bytes(), exif::PREFIX, data].concat())
}

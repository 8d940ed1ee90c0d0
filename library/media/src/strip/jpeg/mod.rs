//! A JPEG is a run of segments, each begun by 0xFF and a marker. Compressed pixels follow each scan's header.

mod bits;
mod frame;
mod scan;

use self::{bits::Tables, frame::Frame, scan::Fit};
use super::{Ending, Fault, Stripped, array, slice};
use crate::library::picture::{exif::Exif, fields};

const HUFFMAN_TABLES: u8 = 0xC4;
const START_OF_IMAGE: u8 = 0xD8;
const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
const RESTART_INTERVAL: u8 = 0xDD;
const APP1: u8 = 0xE1;

/// Real files have about ten. Each is a pass over the whole picture, and can take only a few bytes to ask for.
const MAX_SCANS: usize = 100;

pub fn strip(bytes: &[u8], max_pixels: u64) -> Result<Stripped, Fault> {
    let mut stripped = Stripped::default();
    let (mut frame, mut tables, mut restart_interval) = (None::<Frame>, Tables::default(), 0);
    let mut awaits_exif = true;
    stripped.keep(0..2)?;
    let (mut end, mut scans) = (2, 0);
    // Once every pixel is there, it does not matter what follows, or whether anything does.
    while !frame.as_ref().is_some_and(Frame::is_whole) {
        let (start, marker) = next_marker(bytes, end).ok_or(Fault::CutOff)?;
        match marker {
            END_OF_IMAGE if scans > 0 => break,
            END_OF_IMAGE | START_OF_IMAGE => return Err(Fault::CutOff),
            _ if scans > 0 && bytes[end..start].iter().any(|byte| !matches!(byte, 0x00 | 0xFF)) => {
                stripped.doubt(Ending::Unsure);
            }
            _ => {}
        }
        let length = usize::from(u16::from_be_bytes(array(bytes, start + 2)?));
        let body_length = length.checked_sub(2).ok_or(Fault::Damaged("a segment has no length"))?;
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
                    return Err(Fault::Damaged("it has over 100 scans"));
                }
                // Browsers heed only EXIF that comes before the pixels.
                awaits_exif = false;
                let frame = frame.as_mut().ok_or(Fault::Damaged("it does not say how large it is"))?;
                let (length, fit) = scan::measure(frame, &tables, body, restart_interval, &bytes[end..])?;
                end += length;
                stripped.doubt(match fit {
                    Fit::Exact => Ending::Sure,
                    Fit::Loose | Fit::SlightlyShort => Ending::Unsure,
                    Fit::Short => Ending::Early,
                });
            }
            APP1 if awaits_exif && body.starts_with(fields::PREFIX) => {
                awaits_exif = false;
                stripped.exif = Exif::read(body);
                stripped.exif.encode().inspect(|data| stripped.add(&exif_segment(data)));
            }
            _ => {}
        }
        if is_needed(marker, body) {
            stripped.keep(start..end)?;
        }
    }
    let closing = [0xFF, END_OF_IMAGE];
    if bytes[end..].starts_with(&closing) {
        stripped.keep(end..end + 2)?;
    } else {
        stripped.add(&closing);
    }
    Ok(stripped)
}

/// Without walking through it, so it also counts what only looks like one.
pub fn has_few_scans(bytes: &[u8]) -> bool {
    memchr::memmem::find_iter(bytes, &[0xFF, START_OF_SCAN]).nth(MAX_SCANS).is_none()
}

/// Passes over pixels, padding and stray bytes.
fn next_marker(bytes: &[u8], from: usize) -> Option<(usize, u8)> {
    memchr::memchr_iter(0xFF, &bytes[from..])
        .filter_map(|offset| Some((from + offset, *bytes.get(from + offset + 1)?)))
        // Among pixels, 0x00 escapes an 0xFF, and 0xD0 to 0xD7 are restart points.
        .find(|(_, marker)| !matches!(marker, 0x00 | 0xD0..=0xD7 | 0xFF))
}

fn is_needed(marker: u8, body: &[u8]) -> bool {
    match marker {
        // Frames, tables and scans.
        0xC0..=0xCF | 0xDA..=0xDD => true,
        // These say what the colours mean, or that a video's frame uses the usual tables.
        0xE0 => body.starts_with(b"JFIF\0") || body.starts_with(b"AVI1"),
        0xE2 => body.starts_with(b"ICC_PROFILE\0"),
        0xEE => body.starts_with(b"Adobe"),
        _ => false,
    }
}

fn exif_segment(data: &[u8]) -> Vec<u8> {
    let length = (2 + fields::PREFIX.len() + data.len()) as u16;
    [&[0xFF, APP1], &length.to_be_bytes(), fields::PREFIX, data].concat()
}

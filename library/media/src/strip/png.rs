//! A PNG is a run of chunks. Their checksums tell a picture's own bytes from a trailer's.

use std::io::{self, Read};

use flate2::bufread::DeflateDecoder;

use super::{Ending, Fault, Piece, Stripped, array, slice};
use crate::library::picture::{
    chunks::{self, Chunk},
    exif::Exif,
    refusal::{check_pixels, unsupported},
};

/// The signature, and the `IHDR` chunk that must follow it.
const HEADER_BYTES: usize = 33;

/// Pixels, colour and animation.
const NEEDED: [&[u8; 4]; 15] = [
    b"PLTE", b"IDAT", b"tRNS", b"gAMA", b"cHRM", b"sRGB", b"iCCP", b"cICP", b"mDCV", b"cLLI", b"sBIT",
    b"pHYs", b"acTL", b"fcTL", b"fdAT",
];

pub fn strip(bytes: &[u8], max_pixels: u64) -> Result<Stripped, Fault> {
    let mut header = slice(bytes, 0, HEADER_BYTES)?.to_vec();
    match &header[12..16] {
        b"CgBI" => return Err(Fault::Refused(unsupported("a PNG in Apple's own form for apps (CgBI)"))),
        name if name != b"IHDR" || header[8..12] != [0, 0, 0, 13] => {
            return Err(Fault::Damaged("its header makes no sense"));
        }
        _ => {}
    }
    let mut stripped = Stripped::default();
    let (mut has_pixels, mut is_closed, mut frames_to_come) = (false, false, 0);
    let mut chunks = chunks::of_png(bytes).skip(1);
    while let Some(chunk) = chunks.next() {
        is_closed = &chunk.name == b"IEND";
        let is_pixels = matches!(&chunk.name, b"IDAT" | b"fdAT");
        has_pixels |= is_pixels;
        if !is_sound(bytes, &chunk) {
            if !is_pixels {
                continue;
            } else if chunks.any(|later| is_sound(bytes, &later)) {
                return Err(Fault::Damaged("its pixels do not match their checksum"));
            } else if stripped.animated || !ends_with_its_last_row(bytes, max_pixels)? {
                return Err(Fault::CutOff);
            }
            stripped.add(&encode(&chunk.name, chunk.body));
            stripped.doubt(Ending::Unsure);
            break;
        }
        if NEEDED.contains(&&chunk.name) {
            stripped.keep(chunk.range)?;
        }
        match (&chunk.name, chunk.body.first_chunk()) {
            (b"eXIf", _) => stripped.exif = Exif::read(chunk.body),
            (b"acTL", Some(frames)) => {
                (stripped.animated, frames_to_come) = (true, u32::from_be_bytes(*frames))
            }
            (b"fcTL", _) => (has_pixels, frames_to_come) = (false, frames_to_come.saturating_sub(1)),
            _ => {}
        }
    }
    if !is_closed && (!has_pixels || frames_to_come > 0) {
        return Err(Fault::CutOff);
    }
    stripped.add(&encode(b"IEND", &[]));
    // Some programs put EXIF after the pixels, where browsers do not look.
    header.extend(stripped.exif.encode().map(|data| encode(b"eXIf", &data)).unwrap_or_default());
    stripped.pieces.insert(0, Piece::New(header));
    Ok(stripped)
}

fn is_sound(bytes: &[u8], chunk: &Chunk) -> bool {
    let checked = bytes.get(chunk.range.start + 4..chunk.range.end).and_then(<[u8]>::split_last_chunk);
    checked.is_some_and(|(named, checksum)| crc32fast::hash(named).to_be_bytes() == *checksum)
}

/// A decoder stops once it has enough pixels, and would make the last of them from a trailer.
fn ends_with_its_last_row(bytes: &[u8], max_pixels: u64) -> Result<bool, Fault> {
    /// Where each pass of an interlaced picture starts, and its steps, across and down.
    const PASSES: [[u64; 4]; 7] =
        [[0, 8, 0, 8], [4, 8, 0, 8], [0, 4, 4, 8], [2, 4, 0, 4], [0, 2, 2, 4], [1, 2, 0, 2], [0, 1, 1, 2]];
    let (width, height) = (u32::from_be_bytes(array(bytes, 16)?), u32::from_be_bytes(array(bytes, 20)?));
    check_pixels(width, height, max_pixels).map_err(Fault::Refused)?;
    let [depth, colour, _, _, is_interlaced] = array(bytes, 24)?;
    let bits = u64::from(depth.min(16)) * [1, 1, 3, 1, 2, 1, 4, 1][usize::from(colour & 7)];
    let bytes_of = |[left, across, top, down]: &[u64; 4]| {
        let count = |side: u32, start, step| u64::from(side).saturating_sub(start).div_ceil(step);
        let row = (count(width, *left, *across) * bits).div_ceil(8);
        (row + row.min(1)) * count(height, *top, *down)
    };
    let expected =
        if is_interlaced == 1 { PASSES.iter().map(bytes_of).sum() } else { bytes_of(&[0, 1, 0, 1]) };
    let packed = chunks::of_png(bytes).filter(|chunk| &chunk.name == b"IDAT").map(|chunk| chunk.body);
    let packed = Vec::from_iter(packed).concat();
    let mut rows = DeflateDecoder::new(packed.get(2..).unwrap_or_default()).take(expected + 1);
    Ok(io::copy(&mut rows, &mut io::sink()).is_ok_and(|length| length == expected))
}

fn encode(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let named = [name, body].concat();
    [&(body.len() as u32).to_be_bytes(), &named[..], &crc32fast::hash(&named).to_be_bytes()].concat()
}

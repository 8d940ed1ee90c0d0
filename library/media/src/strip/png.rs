//! Strips a PNG, which is a series of chunks. Their checksums tell the picture's own bytes from a trailer's.

use std::io::{self, Read};

use flate2::bufread::DeflateDecoder;

use super::stripped::{Ending, StripError, Stripped, array, slice};
use crate::{
    container::chunks::{self, Chunk},
    error::{check_pixels, unsupported},
    public_exif::PublicExif,
    recipe::Piece,
};

/// The length of the signature and of the `IHDR` chunk that must follow it.
const HEADER_BYTES: usize = 33;

/// The chunks for pixels, colour and animation.
const NEEDED: [&[u8; 4]; 15] = [
    b"PLTE", b"IDAT", b"tRNS", b"gAMA", b"cHRM", b"sRGB", b"iCCP", b"cICP", b"mDCV", b"cLLI", b"sBIT",
    b"pHYs", b"acTL", b"fcTL", b"fdAT",
];

pub fn strip(bytes: &[u8], max_pixels: u64) -> Result<Stripped, StripError> {
    let mut header = slice(bytes, 0, HEADER_BYTES)?.to_vec();
    match &header[12..16] {
        b"CgBI" => return Err(StripError::Other(unsupported("a PNG in Apple's own form for apps (CgBI)"))),
        name if name != b"IHDR" || header[8..12] != [0, 0, 0, 13] => {
            return Err(StripError::Damaged("its header makes no sense"));
        }
        _ => {}
    }
    let mut stripped = Stripped::default();
    let (mut has_pixels, mut has_end_chunk, mut frames_to_come) = (false, false, 0);
    let mut chunks = chunks::of_png(bytes).skip(1);
    while let Some(chunk) = chunks.next() {
        has_end_chunk = &chunk.name == b"IEND";
        let is_pixels = matches!(&chunk.name, b"IDAT" | b"fdAT");
        has_pixels |= is_pixels;
        if !has_valid_checksum(bytes, &chunk) {
            if !is_pixels {
                continue;
            } else if chunks.any(|later| has_valid_checksum(bytes, &later)) {
                return Err(StripError::Damaged("its pixels do not match their checksum"));
            } else if stripped.animated || !ends_with_its_last_row(bytes, max_pixels)? {
                return Err(StripError::Truncated);
            }
            stripped.add(&encode_chunk(&chunk.name, chunk.body));
            stripped.downgrade_ending(Ending::Uncertain);
            break;
        }
        if NEEDED.contains(&&chunk.name) {
            stripped.keep(chunk.range)?;
        }
        match (&chunk.name, chunk.body.first_chunk()) {
            (b"eXIf", _) => stripped.exif = PublicExif::read(chunk.body),
            (b"acTL", Some(frames)) => {
                (stripped.animated, frames_to_come) = (true, u32::from_be_bytes(*frames))
            }
            (b"fcTL", _) => (has_pixels, frames_to_come) = (false, frames_to_come.saturating_sub(1)),
            _ => {}
        }
    }
    if !has_end_chunk && (!has_pixels || frames_to_come > 0) {
        return Err(StripError::Truncated);
    }
    stripped.add(&encode_chunk(b"IEND", &[]));
    // Some programs put EXIF after the pixels, where browsers do not look.
    header.extend(stripped.exif.encode().map(|data| encode_chunk(b"eXIf", &data)).unwrap_or_default());
    stripped.pieces.insert(0, Piece::New(header));
    Ok(stripped)
}

fn has_valid_checksum(bytes: &[u8], chunk: &Chunk) -> bool {
    let checked = bytes.get(chunk.range.start + 4..chunk.range.end).and_then(<[u8]>::split_last_chunk);
    checked.is_some_and(|(named, checksum)| crc32fast::hash(named).to_be_bytes() == *checksum)
}

/// Whether the compressed pixels end exactly with the last row. A decoder does not check this: it stops once
/// it has enough pixels, and would make the last of them from a trailer.
fn ends_with_its_last_row(bytes: &[u8], max_pixels: u64) -> Result<bool, StripError> {
    /// The first column, column step, first row and row step of each pass of an interlaced picture.
    const PASSES: [[u64; 4]; 7] =
        [[0, 8, 0, 8], [4, 8, 0, 8], [0, 4, 4, 8], [2, 4, 0, 4], [0, 2, 2, 4], [1, 2, 0, 2], [0, 1, 1, 2]];
    let (width, height) = (u32::from_be_bytes(array(bytes, 16)?), u32::from_be_bytes(array(bytes, 20)?));
    check_pixels(width, height, max_pixels).map_err(StripError::Other)?;
    let [depth, colour, _, _, is_interlaced] = array(bytes, 24)?;
    let bits = u64::from(depth.min(16)) * [1, 1, 3, 1, 2, 1, 4, 1][usize::from(colour & 7)];
    let bytes_of = |[left, across, top, down]: &[u64; 4]| {
        let count = |side: u32, start, step| u64::from(side).saturating_sub(start).div_ceil(step);
        let row = (count(width, *left, *across) * bits).div_ceil(8);
        (row + row.min(1)) * count(height, *top, *down)
    };
    let expected =
        if is_interlaced == 1 { PASSES.iter().map(bytes_of).sum() } else { bytes_of(&[0, 1, 0, 1]) };
    let compressed = chunks::of_png(bytes).filter(|chunk| &chunk.name == b"IDAT").map(|chunk| chunk.body);
    let compressed = Vec::from_iter(compressed).concat();
    let mut rows = DeflateDecoder::new(compressed.get(2..).unwrap_or_default()).take(expected + 1);
    Ok(io::copy(&mut rows, &mut io::sink()).is_ok_and(|length| length == expected))
}

fn encode_chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let named = [name, body].concat();
    [&(body.len() as u32).to_be_bytes(), &named[..], &crc32fast::hash(&named).to_be_bytes()].concat()
}

//! A PNG is a run of chunks. Their checksums tell a picture's own bytes from a trailer's.

use super::{Ending, Fault, Piece, Stripped, slice};
use crate::library::picture::{
    chunks::{self, Chunk},
    exif::Exif,
    refusal::unsupported,
};

/// The signature, and the `IHDR` chunk that must follow it.
const HEADER_BYTES: usize = 33;

/// Pixels, colour and animation.
const NEEDED: [&[u8; 4]; 15] = [
    b"PLTE", b"IDAT", b"tRNS", b"gAMA", b"cHRM", b"sRGB", b"iCCP", b"cICP", b"mDCV", b"cLLI", b"sBIT",
    b"pHYs", b"acTL", b"fcTL", b"fdAT",
];

pub fn strip(bytes: &[u8]) -> Result<Stripped, Fault> {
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
            } else if stripped.animated {
                return Err(Fault::CutOff);
            }
            // Whether every pixel is in what is left is for the decoder to say.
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

fn encode(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let named = [name, body].concat();
    [&(body.len() as u32).to_be_bytes(), &named[..], &crc32fast::hash(&named).to_be_bytes()].concat()
}

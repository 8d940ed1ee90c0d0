//! A PNG is a run of chunks: length, name, body and checksum.

use super::{Fault, Piece, ReadExif, Stripped, array, slice};

/// The signature, and the `IHDR` chunk that must follow it.
const HEADER_BYTES: usize = 33;

/// Pixels, colour and animation.
const NEEDED: [&[u8; 4]; 16] = [
    b"PLTE", b"IDAT", b"IEND", b"tRNS", b"gAMA", b"cHRM", b"sRGB", b"iCCP", b"cICP", b"mDCV", b"cLLI",
    b"sBIT", b"pHYs", b"acTL", b"fcTL", b"fdAT",
];

pub fn strip(bytes: &[u8], read_exif: ReadExif) -> Result<Stripped, Fault> {
    let mut header = slice(bytes, 0, HEADER_BYTES)?.to_vec();
    let mut stripped = Stripped::default();
    let mut start = HEADER_BYTES;
    loop {
        let length = u32::from_be_bytes(array(bytes, start)?) as usize;
        let name: [u8; 4] = array(bytes, start + 4)?;
        let chunk = slice(bytes, start, length.saturating_add(12))?;
        if NEEDED.contains(&&name) {
            stripped.keep(start..start + chunk.len())?;
        }
        match &name {
            b"eXIf" => stripped.exif = read_exif(&chunk[8..8 + length]),
            b"acTL" => stripped.animated = true,
            b"IEND" => break,
            _ => {}
        }
        start += chunk.len();
    }
    // Some programs put EXIF after the pixels, where browsers do not look.
    if let Some(data) = stripped.exif.encode() {
        let named = [b"eXIf".as_slice(), &data].concat();
        header.extend((data.len() as u32).to_be_bytes());
        header.extend(&named);
        header.extend(crc32fast::hash(&named).to_be_bytes());
    }
    stripped.pieces.insert(0, Piece::New(header));
    Ok(stripped)
}

//! A GIF is a header, then frames and extensions. Each of those ends in a run of short blocks.

use super::{Fault, Piece, Stripped, array, slice};

const FRAME: u8 = 0x2C;
const EXTENSION: u8 = 0x21;
const TRAILER: u8 = 0x3B;

/// How the extensions for timing, looping and colour begin.
const NEEDED: [&[u8]; 4] = [b"\xF9", b"\xFF\x0BNETSCAPE2.0", b"\xFF\x0BANIMEXTS1.0", b"\xFF\x0BICCRGBG1012"];

pub fn strip(bytes: &[u8]) -> Result<Stripped, Fault> {
    let mut stripped = Stripped::default();
    let [flags] = array(bytes, 10)?;
    let mut start = slice(bytes, 0, 13 + palette_bytes(flags))?.len();
    stripped.keep(0..start)?;
    let mut frames = 0;
    // Many GIFs lack their trailer, or have junk in its place, and every browser shows them.
    while let Some(kind @ (FRAME | EXTENSION)) = bytes.get(start).copied() {
        let blocks = if kind == FRAME {
            let [flags] = array(bytes, start + 9)?;
            frames += 1;
            start + 11 + palette_bytes(flags)
        } else {
            start + 2
        };
        let end = end_of_blocks(bytes, blocks)?;
        if kind == FRAME || NEEDED.iter().any(|opening| bytes[start + 1..end].starts_with(opening)) {
            stripped.keep(start..end)?;
        }
        start = end;
    }
    stripped.animated = frames > 1;
    stripped.pieces.push(Piece::New(vec![TRAILER]));
    Ok(stripped)
}

fn palette_bytes(flags: u8) -> usize {
    if flags & 0x80 == 0 { 0 } else { 3 << ((flags & 0x07) + 1) }
}

/// Each block starts with its length, and an empty one is the last.
fn end_of_blocks(bytes: &[u8], mut start: usize) -> Result<usize, Fault> {
    loop {
        let [length] = array(bytes, start)?;
        start += 1 + usize::from(length);
        if length == 0 {
            return Ok(start);
        }
    }
}

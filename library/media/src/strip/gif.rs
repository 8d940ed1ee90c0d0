//! A GIF is a header, then frames and extensions. Each of those ends in a run of short blocks.

use std::{iter, ops::Range};

use super::{Ending, Fault, Stripped, array, is_padding, slice};

const FRAME: u8 = 0x2C;
const EXTENSION: u8 = 0x21;
const TRAILER: u8 = 0x3B;

/// How the extensions for timing, looping and colour begin.
const NEEDED: [&[u8]; 4] = [b"\xF9", b"\xFF\x0BNETSCAPE2.0", b"\xFF\x0BANIMEXTS1.0", b"\xFF\x0BICCRGBG1012"];

struct Frame {
    /// How many of the kept parts come before it.
    place: usize,
    start: usize,
    first_block: usize,
    pixels: u64,
}

pub fn strip(bytes: &[u8]) -> Result<Stripped, Fault> {
    let [flags] = array(bytes, 10)?;
    let mut start = slice(bytes, 0, 13 + palette_bytes(flags))?.len();
    let (mut kept, mut frames) = (Vec::from_iter(iter::once(0..start)), Vec::new());
    // Many GIFs lack their trailer, or have junk in its place, and every browser shows them.
    while let Some(kind @ (FRAME | EXTENSION)) = bytes.get(start).copied() {
        let mut first_block = start + 2;
        if kind == FRAME {
            let Ok([a, b, c, d, flags]) = array(bytes, start + 5) else { break };
            let pixels = u64::from(u16::from_le_bytes([a, b])) * u64::from(u16::from_le_bytes([c, d]));
            first_block = start + 11 + palette_bytes(flags);
            frames.push(Frame { place: kept.len(), start, first_block, pixels });
        }
        let end = blocks(bytes, first_block).last().map_or(first_block, |block| block.end) + 1;
        if kind == FRAME || NEEDED.iter().any(|opening| bytes[start + 1..].starts_with(opening)) {
            kept.push(start..end);
        }
        start = end;
    }

    let mut stripped = Stripped::default();
    let is_cut_off = start > bytes.len();
    // A trailer can pass for the rest of a frame, and for further frames. Those that are in doubt go,
    // as a copy would not move at all.
    let mut is_followed_by_a_frame = false;
    let (frame, codes) = loop {
        let frame = frames.pop().ok_or(Fault::CutOff)?;
        let codes = read_codes(bytes, &frame);
        match codes {
            // Some programs end every frame so.
            Codes::Unclosed(end) if is_followed_by_a_frame => break (frame, Codes::Closed(end)),
            Codes::Short if is_cut_off && frame.place + 1 == kept.len() => return Err(Fault::CutOff),
            Codes::Short | Codes::Unclosed(_) if !frames.is_empty() => {
                is_followed_by_a_frame = matches!(codes, Codes::Unclosed(_)) && frame.pixels > 0;
            }
            _ => break (frame, codes),
        }
    };
    kept.into_iter().take(frame.place).try_for_each(|range| stripped.keep(range))?;
    let (Codes::Closed(end) | Codes::Unclosed(end)) = codes else { return Err(Fault::CutOff) };
    let last = blocks(bytes, frame.first_block).find(|block| block.end >= end).ok_or(Fault::CutOff)?;
    stripped.keep(frame.start..last.start - 1)?;
    stripped.add(&[&[(end - last.start) as u8], &bytes[last.start..end], &[0, TRAILER]].concat());
    stripped.doubt(if matches!(codes, Codes::Closed(_)) { Ending::Sure } else { Ending::Unsure });
    stripped.animated = !frames.is_empty();
    Ok(stripped)
}

fn palette_bytes(flags: u8) -> usize {
    if flags & 0x80 == 0 { 0 } else { 3 << ((flags & 0x07) + 1) }
}

/// Each block starts with its length, and an empty one ends the run. The file may end within the last.
fn blocks(bytes: &[u8], mut start: usize) -> impl Iterator<Item = Range<usize>> {
    iter::from_fn(move || {
        let block = start + 1..start + 1 + usize::from(*bytes.get(start).filter(|length| **length > 0)?);
        start = block.end;
        Some(block)
    })
}

/// How a frame's codes end, with the place in the file.
#[derive(Clone, Copy)]
enum Codes {
    /// With its last pixel.
    Closed(usize),
    /// Every pixel is there, and something else follows.
    Unclosed(usize),
    Short,
}

/// Counts the pixels that a frame's LZW codes stand for, which takes only each code's length.
fn read_codes(bytes: &[u8], frame: &Frame) -> Codes {
    let Some(root_bits @ 1..=11) = bytes.get(frame.first_block - 1).copied() else { return Codes::Short };
    let clear = 1_usize << root_bits;
    let mut places = blocks(bytes, frame.first_block).flatten().take_while(|place| *place < bytes.len());
    let (mut lengths, mut previous) = (vec![1_u64; clear + 2], None);
    let (mut width, mut buffer, mut buffered) = (root_bits + 1, 0_usize, 0);
    let (mut pixels, mut end) = (0, frame.first_block);
    loop {
        while buffered < width {
            match places.next() {
                Some(place) => (buffer, end) = (buffer | usize::from(bytes[place]) << buffered, place + 1),
                None if pixels >= frame.pixels => return Codes::Closed(end),
                None => return Codes::Short,
            }
            buffered += 8;
        }
        let code = buffer & ((1 << width) - 1);
        (buffer, buffered) = (buffer >> width, buffered - width);
        if code == clear {
            lengths.truncate(clear + 2);
            (width, previous) = (root_bits + 1, None);
            continue;
        } else if pixels >= frame.pixels {
            let is_tidy = pixels == frame.pixels && is_padding(&Vec::from_iter(places.map(|at| bytes[at])));
            return if is_tidy && code == clear + 1 { Codes::Closed(end) } else { Codes::Unclosed(end) };
        }
        lengths.extend(previous.filter(|_| lengths.len() < 4096).map(|length: u64| length + 1));
        let Some(&length) = lengths.get(code).filter(|_| code != clear + 1) else { return Codes::Short };
        (pixels, previous) = (pixels + length, Some(length));
        width += u8::from(lengths.len() >= 1 << width && width < 12);
    }
}

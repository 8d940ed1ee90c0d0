//! Strips a GIF, which is a header followed by frames and extensions. Each of those ends in a series of short
//! data blocks.

use std::{iter, ops::Range};

use super::stripped::{Ending, StripError, Stripped, array, is_padding, slice};

const FRAME: u8 = 0x2C;
const EXTENSION: u8 = 0x21;
const END_OF_FILE: u8 = 0x3B;

/// The prefixes of the extensions for timing, looping and colour.
const NEEDED: [&[u8]; 4] = [b"\xF9", b"\xFF\x0BNETSCAPE2.0", b"\xFF\x0BANIMEXTS1.0", b"\xFF\x0BICCRGBG1012"];

struct Frame {
    /// The number of kept parts that come before this frame.
    kept_before: usize,
    start: usize,
    first_block: usize,
    pixels: u64,
}

pub fn strip(bytes: &[u8]) -> Result<Stripped, StripError> {
    let [flags] = array(bytes, 10)?;
    let mut start = slice(bytes, 0, 13 + palette_bytes(flags))?.len();
    let (mut kept, mut frames) = (Vec::from_iter(iter::once(0..start)), Vec::new());
    // Many GIFs lack their end marker, or have junk in its place, and every browser shows them.
    while let Some(kind @ (FRAME | EXTENSION)) = bytes.get(start).copied() {
        let mut first_block = start + 2;
        if kind == FRAME {
            let Ok([a, b, c, d, flags]) = array(bytes, start + 5) else { break };
            let pixels = u64::from(u16::from_le_bytes([a, b])) * u64::from(u16::from_le_bytes([c, d]));
            first_block = start + 11 + palette_bytes(flags);
            frames.push(Frame { kept_before: kept.len(), start, first_block, pixels });
        }
        let end = blocks(bytes, first_block).last().map_or(first_block, |block| block.end) + 1;
        if kind == FRAME || NEEDED.iter().any(|prefix| bytes[start + 1..].starts_with(prefix)) {
            kept.push(start..end);
        }
        start = end;
    }

    let mut stripped = Stripped::default();
    let is_truncated = start > bytes.len();
    // A trailer can be mistaken for the rest of a frame, and for further frames. Doubtful frames at the end
    // are dropped, because the alternative, a re-encoded copy, would not be animated at all.
    let mut is_followed_by_a_frame = false;
    let (frame, frame_end) = loop {
        let frame = frames.pop().ok_or(StripError::Truncated)?;
        let frame_end = find_frame_end(bytes, &frame);
        match frame_end {
            // Some programs write extra data after every frame.
            FrameEnd::ExtraData(end) if is_followed_by_a_frame => break (frame, FrameEnd::Clean(end)),
            FrameEnd::Truncated if is_truncated && frame.kept_before + 1 == kept.len() => {
                return Err(StripError::Truncated);
            }
            FrameEnd::Truncated | FrameEnd::ExtraData(_) if !frames.is_empty() => {
                is_followed_by_a_frame = matches!(frame_end, FrameEnd::ExtraData(_)) && frame.pixels > 0;
            }
            _ => break (frame, frame_end),
        }
    };
    kept.into_iter().take(frame.kept_before).try_for_each(|range| stripped.keep(range))?;
    let (FrameEnd::Clean(end) | FrameEnd::ExtraData(end)) = frame_end else {
        return Err(StripError::Truncated);
    };
    let last =
        blocks(bytes, frame.first_block).find(|block| block.end >= end).ok_or(StripError::Truncated)?;
    stripped.keep(frame.start..last.start - 1)?;
    stripped.add(&[&[(end - last.start) as u8], &bytes[last.start..end], &[0, END_OF_FILE]].concat());
    stripped.downgrade_ending(if matches!(frame_end, FrameEnd::Clean(_)) {
        Ending::Certain
    } else {
        Ending::Uncertain
    });
    stripped.animated = !frames.is_empty();
    Ok(stripped)
}

fn palette_bytes(flags: u8) -> usize {
    if flags & 0x80 == 0 { 0 } else { 3 << ((flags & 0x07) + 1) }
}

/// Iterates over data blocks. Each starts with its length, and an empty one ends the series. The last range
/// may reach past the end of the file.
fn blocks(bytes: &[u8], mut start: usize) -> impl Iterator<Item = Range<usize>> {
    iter::from_fn(move || {
        let block = start + 1..start + 1 + usize::from(*bytes.get(start).filter(|length| **length > 0)?);
        start = block.end;
        Some(block)
    })
}

/// How a frame's LZW codes end, and at which offset in the file.
#[derive(Clone, Copy)]
enum FrameEnd {
    /// The codes end with the last pixel.
    Clean(usize),
    /// Every pixel is there, but something else follows.
    ExtraData(usize),
    Truncated,
}

/// Finds the end of a frame by counting the pixels that its LZW codes stand for. That needs only the length
/// of each code's string, and not its content.
fn find_frame_end(bytes: &[u8], frame: &Frame) -> FrameEnd {
    let Some(root_bits @ 1..=11) = bytes.get(frame.first_block - 1).copied() else {
        return FrameEnd::Truncated;
    };
    let clear = 1_usize << root_bits;
    let mut offsets = blocks(bytes, frame.first_block).flatten().take_while(|offset| *offset < bytes.len());
    let (mut lengths, mut previous) = (vec![1_u64; clear + 2], None);
    let (mut width, mut buffer, mut buffered) = (root_bits + 1, 0_usize, 0);
    let (mut pixels, mut end) = (0, frame.first_block);
    loop {
        while buffered < width {
            match offsets.next() {
                Some(offset) => (buffer, end) = (buffer | usize::from(bytes[offset]) << buffered, offset + 1),
                None if pixels >= frame.pixels => return FrameEnd::Clean(end),
                None => return FrameEnd::Truncated,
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
            let is_clean = pixels == frame.pixels && is_padding(&Vec::from_iter(offsets.map(|at| bytes[at])));
            return if is_clean && code == clear + 1 {
                FrameEnd::Clean(end)
            } else {
                FrameEnd::ExtraData(end)
            };
        }
        lengths.extend(previous.filter(|_| lengths.len() < 4096).map(|length: u64| length + 1));
        let Some(&length) = lengths.get(code).filter(|_| code != clear + 1) else {
            return FrameEnd::Truncated;
        };
        (pixels, previous) = (pixels + length, Some(length));
        width += u8::from(lengths.len() >= 1 << width && width < 12);
    }
}

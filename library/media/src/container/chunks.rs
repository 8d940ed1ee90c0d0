//! Iterates over the chunks of a PNG or a WebP. Iteration stops at the first malformed chunk.

use std::{iter, ops::Range};

pub const PNG_SIGNATURE_BYTES: usize = 8;
const WEBP_HEADER_BYTES: usize = 12;

pub struct Chunk<'a> {
    pub name: [u8; 4],
    /// The part of the body that is in the file.
    pub body: &'a [u8],
    /// The position of the whole chunk, according to its declared length. The file may end sooner.
    pub range: Range<usize>,
    pub has_whole_body: bool,
}

/// Iterates over a PNG's chunks. Each has a length, a name, a body and a checksum.
pub fn of_png(bytes: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let mut has_ended = false;
    let all = read_chunks(bytes, PNG_SIGNATURE_BYTES, |[length, name]| (name, u32::from_be_bytes(length), 4));
    all.take_while(move |chunk| {
        !std::mem::replace(&mut has_ended, &chunk.name == b"IEND")
            && chunk.name.iter().all(u8::is_ascii_alphabetic)
    })
}

/// Iterates over a WebP's chunks. Each has a name, a length and a body that is padded to an even size.
pub fn of_webp(bytes: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let within = &bytes[..webp_length(bytes).min(bytes.len())];
    read_chunks(within, WEBP_HEADER_BYTES, |[name, length]| (name, u32::from_le_bytes(length), length[0] % 2))
}

/// The length of a WebP file, as its header declares it.
pub fn webp_length(bytes: &[u8]) -> usize {
    let declared = bytes.get(4..).and_then(<[u8]>::first_chunk).map_or(0, |four| u32::from_le_bytes(*four));
    (declared as usize).saturating_add(8)
}

/// Parses a chunk's header into its name, the length of its body, and the number of bytes after the body.
type ReadHeader = fn([[u8; 4]; 2]) -> ([u8; 4], u32, u8);

fn read_chunks(bytes: &[u8], mut start: usize, read_header: ReadHeader) -> impl Iterator<Item = Chunk<'_>> {
    iter::from_fn(move || {
        let (header, rest) = bytes.get(start..)?.split_at_checked(8)?;
        let (name, length, tail) = read_header(*header.as_chunks().0.first_chunk()?);
        let length = length as usize;
        let range = start..start.checked_add(length)?.checked_add(8 + usize::from(tail))?;
        start = range.end;
        Some(Chunk {
            name,
            body: &rest[..length.min(rest.len())],
            range,
            has_whole_body: length <= rest.len(),
        })
    })
}

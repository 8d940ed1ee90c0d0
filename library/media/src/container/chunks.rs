//! The parts that a PNG or a WebP is a run of. Each list ends where its file stops making sense.

use std::{iter, ops::Range};

pub const PNG_SIGNATURE_BYTES: usize = 8;
const WEBP_HEADER_BYTES: usize = 12;

pub struct Chunk<'a> {
    pub name: [u8; 4],
    /// As much of it as there is.
    pub body: &'a [u8],
    /// Of the whole chunk, by its own account. The file may end sooner.
    pub range: Range<usize>,
    pub has_whole_body: bool,
}

/// Each is a length, a name, a body and a checksum.
pub fn of_png(bytes: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let mut has_ended = false;
    let all = run(bytes, PNG_SIGNATURE_BYTES, |[length, name]| (name, u32::from_be_bytes(length), 4));
    all.take_while(move |chunk| {
        !std::mem::replace(&mut has_ended, &chunk.name == b"IEND")
            && chunk.name.iter().all(u8::is_ascii_alphabetic)
    })
}

/// Each is a name, a length and a body, padded to an even size.
pub fn of_webp(bytes: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let within = &bytes[..webp_length(bytes).min(bytes.len())];
    run(within, WEBP_HEADER_BYTES, |[name, length]| (name, u32::from_le_bytes(length), length[0] % 2))
}

/// Of the whole file, as its header gives it.
pub fn webp_length(bytes: &[u8]) -> usize {
    let declared = bytes.get(4..).and_then(<[u8]>::first_chunk).map_or(0, |four| u32::from_le_bytes(*four));
    (declared as usize).saturating_add(8)
}

/// Gives a chunk's name, the length of its body, and how many bytes follow that.
type ReadHead = fn([[u8; 4]; 2]) -> ([u8; 4], u32, u8);

fn run(bytes: &[u8], mut start: usize, read_head: ReadHead) -> impl Iterator<Item = Chunk<'_>> {
    iter::from_fn(move || {
        let (head, rest) = bytes.get(start..)?.split_at_checked(8)?;
        let (name, length, tail) = read_head(*head.as_chunks().0.first_chunk()?);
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

//! The result of stripping a file, and the helpers that each format's parser builds it with.

use std::ops::Range;

use crate::{error::Error, public_exif::PublicExif, recipe::Piece};

/// The most pieces that a file may be split into. Real files need fewer than ten.
const MAX_PIECES: usize = 4096;

/// How certain it is where a picture's data ends, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// The pieces hold only the picture, so they can be served.
    #[default]
    Certain,
    /// The pieces can be decoded, but must not be served: some of their bytes may belong to a trailer.
    Uncertain,
    /// The pieces must not be served either, and the data ends well before the picture does.
    MissingPixels,
}

/// A file without its private metadata.
#[derive(Default)]
pub struct Stripped {
    /// Joined together, these make a file with a proper end marker, even if the source has none.
    pub pieces: Vec<Piece>,
    pub ending: Ending,
    pub exif: PublicExif,
    pub animated: bool,
}

/// Why a file could not be stripped.
pub enum StripError {
    Truncated,
    Damaged(&'static str),
    Other(Error),
}

impl Stripped {
    /// Joins the pieces into a file.
    pub fn assemble(&self, source: &[u8]) -> Vec<u8> {
        let parts = self.pieces.iter().map(|piece| match piece {
            Piece::Kept(range) => &source[range.start as usize..range.end as usize],
            Piece::New(bytes) => bytes,
        });
        Vec::from_iter(parts).concat()
    }

    /// Appends a range of the source's bytes.
    pub(super) fn keep(&mut self, range: Range<usize>) -> Result<(), StripError> {
        let (start, end) = (range.start as u64, range.end as u64);
        let is_full = self.pieces.len() >= MAX_PIECES;
        match self.pieces.last_mut() {
            Some(Piece::Kept(last)) if last.end == start => last.end = end,
            _ if is_full => return Err(StripError::Damaged("it is in too many parts")),
            _ => self.pieces.push(Piece::Kept(start..end)),
        }
        Ok(())
    }

    /// Appends bytes that are not in the source.
    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.pieces.push(Piece::New(bytes.to_vec()));
    }

    /// Records `ending`, unless a worse one is recorded already.
    pub(super) fn downgrade_ending(&mut self, ending: Ending) {
        self.ending = self.ending.max(ending);
    }
}

pub fn slice(bytes: &[u8], start: usize, length: usize) -> Result<&[u8], StripError> {
    bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or(StripError::Truncated)
}

pub fn array<const N: usize>(bytes: &[u8], start: usize) -> Result<[u8; N], StripError> {
    bytes.get(start..).and_then(<[u8]>::first_chunk).copied().ok_or(StripError::Truncated)
}

/// Whether the bytes are all zeros, which cannot leak anything.
pub fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte == 0)
}

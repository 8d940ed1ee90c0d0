//! Removes location from a file without touching its pixels.
//!
//! A location can sit in EXIF, XMP, IPTC, a comment, a second picture or a video after the end of
//! the first. So each format lists the parts that it needs to be shown, and all else is left out.
//! The walk to the end also finds files that are cut off, which decoders would fill in with grey.
//!
//! A file that lacks its last bytes can have a trailer in their place, which would pass for pixels.
//! So each walk also says whether it is sure where the picture's data ends.

mod gif;
mod jpeg;
mod png;
mod webp;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use self::jpeg::has_few_scans;
use super::{
    Format,
    exif::Exif,
    refusal::{cut_off, damaged},
};
use crate::error::{Error, Result};

/// Real files come to fewer than ten.
const MAX_PIECES: usize = 4096;

/// A part of the stripped file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Piece {
    /// These bytes of the source.
    Kept(Range<u64>),
    New(Vec<u8>),
}

impl Piece {
    pub fn length(&self) -> u64 {
        match self {
            Self::Kept(range) => range.end - range.start,
            Self::New(bytes) => bytes.len() as u64,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    #[default]
    Sure,
    /// The pieces can be decoded, but not served: some of their bytes may be a trailer's.
    Unsure,
    /// The same, and the data ends well before the picture does.
    Early,
}

#[derive(Default)]
pub struct Stripped {
    /// They make a file that is closed properly, even where the source is not.
    pub pieces: Vec<Piece>,
    pub ending: Ending,
    pub exif: Exif,
    pub animated: bool,
}

/// Why a walk through a file stopped.
enum Fault {
    CutOff,
    Damaged(&'static str),
    Refused(Error),
}

pub fn strip(bytes: &[u8], format: Format, max_pixels: u64) -> Result<Stripped> {
    let stripped = match format {
        Format::Jpeg => jpeg::strip(bytes, max_pixels),
        Format::Png => png::strip(bytes, max_pixels),
        Format::Webp => webp::strip(bytes),
        Format::Gif => gif::strip(bytes),
        Format::Bmp | Format::Tiff | Format::Heic | Format::Avif => {
            Err(Fault::Damaged("it has to be converted first"))
        }
    };
    stripped.map_err(|fault| match fault {
        Fault::CutOff => cut_off(format),
        Fault::Damaged(cause) => damaged(format, cause),
        Fault::Refused(error) => error,
    })
}

impl Stripped {
    pub fn assemble(&self, source: &[u8]) -> Vec<u8> {
        let parts = self.pieces.iter().map(|piece| match piece {
            Piece::Kept(range) => &source[range.start as usize..range.end as usize],
            Piece::New(bytes) => bytes,
        });
        Vec::from_iter(parts).concat()
    }

    fn keep(&mut self, range: Range<usize>) -> Result<(), Fault> {
        let (start, end) = (range.start as u64, range.end as u64);
        let is_full = self.pieces.len() >= MAX_PIECES;
        match self.pieces.last_mut() {
            Some(Piece::Kept(last)) if last.end == start => last.end = end,
            _ if is_full => return Err(Fault::Damaged("it is in too many parts")),
            _ => self.pieces.push(Piece::Kept(start..end)),
        }
        Ok(())
    }

    fn add(&mut self, bytes: &[u8]) {
        self.pieces.push(Piece::New(bytes.to_vec()));
    }

    fn doubt(&mut self, ending: Ending) {
        self.ending = self.ending.max(ending);
    }
}

fn slice(bytes: &[u8], start: usize, length: usize) -> Result<&[u8], Fault> {
    bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or(Fault::CutOff)
}

fn array<const N: usize>(bytes: &[u8], start: usize) -> Result<[u8; N], Fault> {
    bytes.get(start..).and_then(<[u8]>::first_chunk).copied().ok_or(Fault::CutOff)
}

/// Zeros say nothing, wherever they are.
fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte == 0)
}

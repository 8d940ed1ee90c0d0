//! Removes location from a file without touching its pixels.
//!
//! A location can sit in EXIF, XMP, IPTC, a comment, a second picture or a video after the end of
//! the first. So each format lists the parts that it needs to be shown, and all else is left out.
//! The walk to the end also finds files that are cut off, which decoders would fill in with grey.

mod gif;
mod jpeg;
mod png;
mod webp;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Format, damaged, exif::Exif};
use crate::error::Result;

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

#[derive(Default)]
pub struct Stripped {
    pub pieces: Vec<Piece>,
    pub exif: Exif,
    pub animated: bool,
}

/// Why a walk through a file stopped.
type Fault = &'static str;
const CUT_OFF: Fault = "it is cut off";

type ReadExif = fn(&[u8]) -> Exif;

pub fn strip(bytes: &[u8], format: Format, read_exif: ReadExif) -> Result<Stripped> {
    let stripped = match format {
        Format::Jpeg => jpeg::strip(bytes, read_exif),
        Format::Png => png::strip(bytes, read_exif),
        Format::Webp => webp::strip(bytes, read_exif),
        Format::Gif => gif::strip(bytes),
        Format::Bmp | Format::Tiff | Format::Heic | Format::Avif => Err("it has to be converted first"),
    };
    stripped.map_err(|fault| damaged(format, fault))
}

impl Stripped {
    fn keep(&mut self, range: Range<usize>) -> Result<(), Fault> {
        let (start, end) = (range.start as u64, range.end as u64);
        let is_full = self.pieces.len() >= MAX_PIECES;
        match self.pieces.last_mut() {
            Some(Piece::Kept(last)) if last.end == start => last.end = end,
            _ if is_full => return Err("it is in too many parts"),
            _ => self.pieces.push(Piece::Kept(start..end)),
        }
        Ok(())
    }
}

fn slice(bytes: &[u8], start: usize, length: usize) -> Result<&[u8], Fault> {
    bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or(CUT_OFF)
}

fn array<const N: usize>(bytes: &[u8], start: usize) -> Result<[u8; N], Fault> {
    bytes.get(start..).and_then(<[u8]>::first_chunk).copied().ok_or(CUT_OFF)
}

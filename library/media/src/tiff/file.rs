//! An open TIFF file, with access to its tags and strips.

use std::{io::Cursor, ops::Range};

use picket_query::Format;
use tiff::{TiffError, decoder::Decoder, tags::Tag};

use crate::{
    error::{Error, Result, decoder_failed, needs_too_much_memory, truncated, unsupported},
    integrity::is_intact,
};

const BLACK_IS_ZERO: u16 = 1;

pub struct TiffFile<'a> {
    pub bytes: &'a [u8],
    pub tiff: Decoder<Cursor<&'a [u8]>>,
}

impl<'a> TiffFile<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { bytes, tiff: Decoder::new(Cursor::new(bytes))? })
    }

    pub fn numbers(&mut self, tag: Tag) -> Vec<u32> {
        self.tiff.find_tag_unsigned_vec(tag).ok().flatten().unwrap_or_default()
    }

    pub fn number(&mut self, tag: Tag) -> Option<u32> {
        self.numbers(tag).first().copied()
    }

    /// Returns the byte range of each strip.
    pub fn strips(&mut self) -> Result<Vec<Range<usize>>> {
        let extents = self.numbers(Tag::StripOffsets).into_iter().zip(self.numbers(Tag::StripByteCounts));
        let strips =
            Vec::from_iter(extents.map(|(start, length)| start as usize..start as usize + length as usize));
        let is_within = strips.iter().all(|strip| strip.end <= self.bytes.len())
            && strips.iter().map(ExactSizeIterator::len).sum::<usize>() <= self.bytes.len();
        if is_within { Ok(strips) } else { Err(truncated(Format::Tiff)) }
    }

    /// Returns a copy of the file that declares itself grey, and has its bits in the usual order.
    pub fn relabel_as_grey(&mut self) -> Result<Vec<u8>> {
        let mut copy = self.bytes.to_vec();
        if self.number(Tag::FillOrder) == Some(2) {
            self.strips()?
                .into_iter()
                .flatten()
                .for_each(|offset| copy[offset] = self.bytes[offset].reverse_bits());
        }
        let encode = if copy.starts_with(b"II") { u16::to_le_bytes } else { u16::to_be_bytes };
        let is_big_tiff = copy[2..4] == encode(43);
        let (count_bytes, entry_bytes, value_offset) = if is_big_tiff { (8, 20, 12) } else { (2, 12, 8) };
        let first = self.tiff.ifd_pointer().map_or(0, |pointer| pointer.0 as usize) + count_bytes;
        let mut entries = copy.get_mut(first..).unwrap_or_default().chunks_exact_mut(entry_bytes);
        if let Some(entry) =
            entries.find(|entry| entry[..2] == encode(Tag::PhotometricInterpretation.to_u16()))
        {
            const SHORT: u16 = 3;
            entry[2..4].copy_from_slice(&encode(SHORT));
            entry[value_offset..][..2].copy_from_slice(&encode(BLACK_IS_ZERO));
        }
        Ok(copy)
    }

    /// Returns the complete JPEG file that Windows' scanning tools embed as "old-style" JPEG compression.
    pub fn old_jpeg(&mut self, max_pixels: u64) -> Result<&'a [u8]> {
        let start = self.number(Tag::Unknown(513)).or_else(|| self.number(Tag::StripOffsets));
        let jpeg = start.and_then(|start| self.bytes.get(start as usize..));
        let is_complete = |jpeg: &&[u8]| jpeg.starts_with(b"\xFF\xD8") && is_intact(jpeg, max_pixels);
        jpeg.filter(is_complete).ok_or_else(|| unsupported("a TIFF with an early form of JPEG compression"))
    }
}

impl From<TiffError> for Error {
    fn from(cause: TiffError) -> Self {
        match cause {
            TiffError::IoError(cause) if cause.kind() == std::io::ErrorKind::UnexpectedEof => {
                truncated(Format::Tiff)
            }
            TiffError::LimitsExceeded => needs_too_much_memory(Format::Tiff),
            TiffError::UnsupportedError(_) => unsupported("a rare kind of TIFF"),
            other => decoder_failed(Format::Tiff, other),
        }
    }
}

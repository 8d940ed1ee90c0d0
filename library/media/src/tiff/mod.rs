//! TIFF, as scanners write it too. The `tiff` crate undoes most compressions but knows few kinds of colour,
//! so it is told that every picture is grey, and hands over the samples as they are.

mod fax;
mod pixels;

use std::io::Cursor;

use tiff::{
    TiffError,
    decoder::{Decoder, DecodingResult, Limits},
    tags::Tag,
};

use self::pixels::{Colour, Samples};
use super::{
    Format,
    copy::{self, Converted, Fidelity},
    decode::{self, Decoded, MAX_BYTES_PER_PIXEL, WORKING_BYTES},
    exif::Exif,
    refusal::{check_pixels, cut_off, needs_too_much_memory, not_understood, unsupported},
};
use crate::error::{Error, Result};

const BLACK_IS_ZERO: u16 = 1;
const OLD_JPEG: u32 = 6;
const JPEG: u32 = 7;

struct File<'a> {
    bytes: &'a [u8],
    tiff: Decoder<Cursor<&'a [u8]>>,
}

/// The first page, upright.
pub fn convert(bytes: &[u8], max_pixels: u64) -> Result<Converted> {
    let mut file = File::open(bytes)?;
    let (width, height) = file.tiff.dimensions()?;
    check_pixels(width, height, max_pixels)?;
    let compression = file.number(Tag::Compression).unwrap_or(1);
    let mut decoded = if compression == OLD_JPEG {
        decode::whole(file.old_jpeg(max_pixels)?, Format::Jpeg, max_pixels)?
    } else {
        let (colour, plain) = (Colour::of(&mut file, compression == JPEG)?, file.as_plain_grey()?);
        let samples = match compression {
            2..=4 => fax::read(&mut File::open(&plain)?, compression)?,
            1 | 5 | JPEG | 8 | 32773 | 32946 => File::open(&plain)?.samples(max_pixels)?,
            other => return Err(unsupported(&format!("a TIFF with {} compression", name_of(other)))),
        };
        let icc = file.tiff.get_tag_u8_vec(Tag::IccProfile).ok();
        let image = colour.paint(&samples, icc.as_deref()).ok_or_else(|| cut_off(Format::Tiff))?;
        Decoded::new(image, icc, None)
    };
    let turn = file.number(Tag::Orientation).and_then(|number| number.try_into().ok());
    turn.and_then(image::metadata::Orientation::from_exif)
        .inspect(|turn| decoded.image.apply_orientation(*turn));
    let fidelity = if matches!(compression, OLD_JPEG | JPEG) { Fidelity::Photo } else { Fidelity::Exact };
    copy::make(decoded, Exif::default(), fidelity)
}

fn name_of(compression: u32) -> &'static str {
    match compression {
        9 | 10 | 34661 => "JBIG",
        33003..=33005 | 34712 => "JPEG 2000",
        34676 | 34677 => "LogLuv",
        34925 => "LZMA",
        50000 => "Zstandard",
        50001 => "WebP",
        50002 | 52546 => "JPEG XL",
        _ => "a rare",
    }
}

impl<'a> File<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { bytes, tiff: Decoder::new(Cursor::new(bytes))? })
    }

    fn numbers(&mut self, tag: Tag) -> Vec<u32> {
        self.tiff.find_tag_unsigned_vec(tag).ok().flatten().unwrap_or_default()
    }

    fn number(&mut self, tag: Tag) -> Option<u32> {
        self.numbers(tag).first().copied()
    }

    /// Where each strip's bytes are.
    fn strips(&mut self) -> Result<Vec<std::ops::Range<usize>>> {
        let places = self.numbers(Tag::StripOffsets).into_iter().zip(self.numbers(Tag::StripByteCounts));
        let strips =
            Vec::from_iter(places.map(|(start, length)| start as usize..start as usize + length as usize));
        let is_within = strips.iter().all(|strip| strip.end <= self.bytes.len())
            && strips.iter().map(ExactSizeIterator::len).sum::<usize>() <= self.bytes.len();
        if is_within { Ok(strips) } else { Err(cut_off(Format::Tiff)) }
    }

    /// A copy that calls itself grey, and has its bits in the usual order.
    fn as_plain_grey(&mut self) -> Result<Vec<u8>> {
        let mut copy = self.bytes.to_vec();
        if self.number(Tag::FillOrder) == Some(2) {
            self.strips()?
                .into_iter()
                .flatten()
                .for_each(|place| copy[place] = self.bytes[place].reverse_bits());
        }
        let encode = if copy.starts_with(b"II") { u16::to_le_bytes } else { u16::to_be_bytes };
        let is_big = copy[2..4] == encode(43);
        let (count_bytes, entry_bytes, value_offset) = if is_big { (8, 20, 12) } else { (2, 12, 8) };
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

    fn samples(mut self, max_pixels: u64) -> Result<Samples> {
        let (size, mut limits) = (self.tiff.dimensions()?, Limits::default());
        let bits = self.number(Tag::BitsPerSample).unwrap_or(1) as usize;
        let channels = self.number(Tag::SamplesPerPixel).unwrap_or(1) as usize;
        let allowed = max_pixels.saturating_mul(MAX_BYTES_PER_PIXEL).saturating_add(WORKING_BYTES) as usize;
        (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (allowed, allowed);
        let mut data = DecodingResult::U8(Vec::new());
        let layout = self.tiff.with_limits(limits).read_image_to_buffer(&mut data)?;
        let is_usual = matches!(
            (&data, bits),
            (DecodingResult::U8(_), 1 | 2 | 4 | 8)
                | (DecodingResult::U16(_), 16)
                | (DecodingResult::F32(_), 32)
        );
        if !is_usual {
            return Err(unsupported(&format!("a TIFF with a rare kind of {bits}-bit samples")));
        }
        Ok(Samples { data, size, bits, channels, is_planar: layout.planes > 1 })
    }

    /// Windows' scanning tools put a whole JPEG file inside.
    fn old_jpeg(&mut self, max_pixels: u64) -> Result<&'a [u8]> {
        let start = self.number(Tag::Unknown(513)).or_else(|| self.number(Tag::StripOffsets));
        let jpeg = start.and_then(|start| self.bytes.get(start as usize..));
        let is_whole = |jpeg: &&[u8]| jpeg.starts_with(b"\xFF\xD8") && super::is_sound(jpeg, max_pixels);
        jpeg.filter(is_whole).ok_or_else(|| unsupported("a TIFF with an early form of JPEG compression"))
    }
}

impl From<TiffError> for Error {
    fn from(cause: TiffError) -> Self {
        match cause {
            TiffError::IoError(cause) if cause.kind() == std::io::ErrorKind::UnexpectedEof => {
                cut_off(Format::Tiff)
            }
            TiffError::LimitsExceeded => needs_too_much_memory(Format::Tiff),
            TiffError::UnsupportedError(_) => unsupported("a rare kind of TIFF"),
            other => not_understood(Format::Tiff, other),
        }
    }
}

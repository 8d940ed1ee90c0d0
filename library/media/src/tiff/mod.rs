//! Converts TIFF, including the variants that scanners write. The `tiff` crate handles most compressions but
//! few colour models, so it is told that every picture is grey, and the raw samples are interpreted here.

mod fax;
mod file;
mod samples;

use image::metadata::Orientation;
use picket_query::Format;
use tiff::tags::Tag;

use self::{
    file::TiffFile,
    samples::{ColourModel, Samples},
};
use crate::{
    error::{Result, check_pixels, truncated, unsupported},
    pixels::{
        decode::{self, Decoded},
        reencode::{Fidelity, Reencoded, reencode},
    },
    public_exif::PublicExif,
};

const OLD_JPEG: u32 = 6;
const JPEG: u32 = 7;

/// Converts the first page to an upright JPEG or PNG.
pub fn convert(bytes: &[u8], max_pixels: u64) -> Result<Reencoded> {
    let mut file = TiffFile::open(bytes)?;
    let (width, height) = file.tiff.dimensions()?;
    check_pixels(width, height, max_pixels)?;
    let compression = file.number(Tag::Compression).unwrap_or(1);
    let mut decoded = if compression == OLD_JPEG {
        decode::full_size(file.old_jpeg(max_pixels)?, Format::Jpeg, max_pixels)?
    } else {
        let (colour, as_grey) = (ColourModel::of(&mut file, compression == JPEG)?, file.relabel_as_grey()?);
        let samples = match compression {
            2..=4 => fax::read(&mut TiffFile::open(&as_grey)?, compression)?,
            1 | 5 | JPEG | 8 | 32773 | 32946 => Samples::read(TiffFile::open(&as_grey)?, max_pixels)?,
            other => {
                return Err(unsupported(&format!("a TIFF with {} compression", compression_name(other))));
            }
        };
        let icc = file.tiff.get_tag_u8_vec(Tag::IccProfile).ok();
        let image = colour.to_image(&samples, icc.as_deref()).ok_or_else(|| truncated(Format::Tiff))?;
        Decoded::new(image, icc, None)
    };
    let orientation = file.number(Tag::Orientation).and_then(|number| number.try_into().ok());
    orientation
        .and_then(Orientation::from_exif)
        .inspect(|orientation| decoded.image.apply_orientation(*orientation));
    let fidelity = if matches!(compression, OLD_JPEG | JPEG) { Fidelity::Lossy } else { Fidelity::Lossless };
    reencode(decoded, PublicExif::default(), fidelity)
}

fn compression_name(compression: u32) -> &'static str {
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

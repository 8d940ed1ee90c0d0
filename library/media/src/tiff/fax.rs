//! Decodes the black-and-white fax compressions: 2 is Group 3 without line ends, 3 is Group 3, and 4 is Group
//! 4.

use hayro_ccitt::{DecodeSettings, Decoder, EncodingMode};
use picket_query::Format;
use tiff::{decoder::DecodingResult, tags::Tag};

use super::{file::TiffFile, samples::Samples};
use crate::error::{Result, decoder_failed, truncated, unsupported};

const GROUP_3_OPTIONS: Tag = Tag::Unknown(292);

/// The decoded rows, with one byte for each pixel: 255 where a fax would print, and otherwise 0.
struct Rows {
    pixels: Vec<u8>,
    width: usize,
}

impl Decoder for Rows {
    fn push_row(&mut self, changes: &[u32]) {
        let (start, mut shade) = (self.pixels.len(), 0);
        for end in changes.iter().map(|change| *change as usize).chain([self.width]) {
            self.pixels.resize((start + end.min(self.width)).max(self.pixels.len()), shade);
            shade = !shade;
        }
    }
}

pub fn read(file: &mut TiffFile, compression: u32) -> Result<Samples> {
    let (width, height) = file.tiff.dimensions()?;
    if file.number(Tag::TileWidth).is_some() {
        return Err(unsupported("a TIFF with fax compression in tiles"));
    }
    let encoding = match (compression, file.number(GROUP_3_OPTIONS).unwrap_or(0) & 1) {
        (4, _) => EncodingMode::Group4,
        (3, 1) => EncodingMode::Group3_2D,
        _ => EncodingMode::Group3_1D,
    };
    let rows_per_strip = file.number(Tag::RowsPerStrip).unwrap_or(height).clamp(1, height);
    let mut rows = Rows { pixels: Vec::new(), width: width as usize };
    for (strip, first_row) in file.strips()?.into_iter().zip((0..height).step_by(rows_per_strip as usize)) {
        let settings = DecodeSettings {
            columns: width,
            rows: rows_per_strip.min(height - first_row),
            end_of_block: false,
            end_of_line: compression == 3,
            rows_are_byte_aligned: compression == 2,
            encoding,
            strict: false,
            cancel: None,
        };
        hayro_ccitt::decode(&file.bytes[strip], &mut rows, &settings)
            .map_err(|cause| decoder_failed(Format::Tiff, cause))?;
    }
    if rows.pixels.len() != width as usize * height as usize {
        return Err(truncated(Format::Tiff));
    }
    let data = DecodingResult::U8(rows.pixels);
    Ok(Samples { data, size: (width, height), bits: 8, channels: 1, is_planar: false })
}

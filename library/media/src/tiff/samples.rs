//! Reads a TIFF's raw samples, and converts them to 8-bit colours.

use image::{DynamicImage, ImageBuffer};
use tiff::{
    decoder::{DecodingResult, Limits},
    tags::Tag,
};

use super::file::TiffFile;
use crate::{
    error::{Result, unsupported},
    pixels::{
        colour,
        decode::{MAX_BYTES_PER_PIXEL, WORKING_BYTES},
    },
};

pub struct Samples {
    pub data: DecodingResult,
    pub size: (u32, u32),
    pub bits: usize,
    pub channels: usize,
    /// Whether each channel is stored whole, one after the other.
    pub is_planar: bool,
}

impl Samples {
    pub fn read(mut file: TiffFile, max_pixels: u64) -> Result<Self> {
        let (size, mut limits) = (file.tiff.dimensions()?, Limits::default());
        let bits = file.number(Tag::BitsPerSample).unwrap_or(1) as usize;
        let channels = file.number(Tag::SamplesPerPixel).unwrap_or(1) as usize;
        let allowed = max_pixels.saturating_mul(MAX_BYTES_PER_PIXEL).saturating_add(WORKING_BYTES) as usize;
        (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (allowed, allowed);
        let mut data = DecodingResult::U8(Vec::new());
        let layout = file.tiff.with_limits(limits).read_image_to_buffer(&mut data)?;
        let is_supported = matches!(
            (&data, bits),
            (DecodingResult::U8(_), 1 | 2 | 4 | 8)
                | (DecodingResult::U16(_), 16)
                | (DecodingResult::F32(_), 32)
        );
        if !is_supported {
            return Err(unsupported(&format!("a TIFF with a rare kind of {bits}-bit samples")));
        }
        Ok(Self { data, size, bits, channels, is_planar: layout.planes > 1 })
    }

    /// Returns a sample both scaled to 0 to 255, and as it is stored.
    fn get(&self, x: usize, y: usize, channel: usize) -> Option<(u8, usize)> {
        let (width, height) = (self.size.0 as usize, self.size.1 as usize);
        let (row, row_length, column) = match self.is_planar {
            true => (channel * height + y, width, x),
            false => (y, width * self.channels, x * self.channels + channel),
        };
        let index = row * row_length + column;
        Some(match &self.data {
            DecodingResult::U8(all) if self.bits == 8 => {
                all.get(index).map(|byte| (*byte, usize::from(*byte)))?
            }
            DecodingResult::U8(all) => {
                // Each row starts on a byte of its own.
                let (bit, max) = (column * self.bits, (1 << self.bits) - 1);
                let byte = all.get(row * (row_length * self.bits).div_ceil(8) + bit / 8)?;
                let number = byte >> (8 - self.bits - bit % 8) & max;
                (number * (255 / max), number.into())
            }
            DecodingResult::U16(all) => {
                all.get(index).map(|number| (to_8_bits(*number), usize::from(*number)))?
            }
            DecodingResult::F32(all) => ((all.get(index)? * 255.0).round() as u8, 0),
            _ => return None,
        })
    }
}

/// What the colour channels mean: TIFF's "photometric interpretation".
enum Photometric {
    Grey {
        is_inverted: bool,
    },
    Rgb,
    /// The palette holds all the reds, then the greens, then the blues.
    Palette(Vec<u8>),
    Cmyk,
    YCbCr,
}

#[derive(Clone, Copy, PartialEq)]
enum Alpha {
    Absent,
    Straight,
    Premultiplied,
}

pub struct ColourModel {
    photometric: Photometric,
    alpha: Alpha,
}

impl ColourModel {
    pub fn of(file: &mut TiffFile, is_jpeg: bool) -> Result<Self> {
        let photometric = match file.number(Tag::PhotometricInterpretation) {
            Some(number @ (0 | 1)) => Photometric::Grey { is_inverted: number == 0 },
            Some(2) => Photometric::Rgb,
            Some(3) => {
                let map = file.numbers(Tag::ColorMap);
                // Some programs write 8 bits where 16 belong.
                let shift = if map.iter().all(|level| *level < 256) { 0 } else { 8 };
                Photometric::Palette(map.iter().map(|level| (level >> shift) as u8).collect())
            }
            Some(5) => Photometric::Cmyk,
            Some(6) if is_jpeg || file.numbers(Tag::ChromaSubsampling) == [1, 1] => Photometric::YCbCr,
            Some(6) => return Err(unsupported("a TIFF in video colour (YCbCr) with subsampling")),
            Some(8..=10) => return Err(unsupported("a TIFF in Lab colour")),
            _ => return Err(unsupported("a TIFF with a rare kind of colour")),
        };
        let extra_channels =
            (file.number(Tag::SamplesPerPixel).unwrap_or(1) as usize).checked_sub(photometric.channels());
        let alpha = match (extra_channels, file.number(Tag::ExtraSamples)) {
            (None, _) => return Err(unsupported("a TIFF with a rare kind of colour")),
            (Some(0), _) | (_, Some(0)) => Alpha::Absent,
            _ if matches!(photometric, Photometric::Cmyk) => Alpha::Absent,
            (_, Some(1)) => Alpha::Premultiplied,
            _ => Alpha::Straight,
        };
        Ok(Self { photometric, alpha })
    }

    /// Converts the samples to an image, or returns `None` if one is missing.
    pub fn to_image(&self, samples: &Samples, icc: Option<&[u8]>) -> Option<DynamicImage> {
        let (width, height) = samples.size;
        let mut pixels = Vec::new();
        for (x, y) in (0..height as usize).flat_map(|y| (0..width as usize).map(move |x| (x, y))) {
            let (start, level) = (pixels.len(), |channel| Some(samples.get(x, y, channel)?.0));
            match &self.photometric {
                Photometric::Grey { is_inverted } => {
                    pixels.push(if *is_inverted { !level(0)? } else { level(0)? })
                }
                Photometric::Rgb => pixels.extend([level(0)?, level(1)?, level(2)?]),
                Photometric::Cmyk => pixels.extend([level(0)?, level(1)?, level(2)?, level(3)?]),
                Photometric::YCbCr => pixels.extend(ycbcr_to_rgb([level(0)?, level(1)?, level(2)?])),
                Photometric::Palette(map) => {
                    let index = samples.get(x, y, 0)?.1;
                    pixels.extend(
                        [0, 1, 2].map(|part| map.get(part * map.len() / 3 + index).copied().unwrap_or(0)),
                    );
                }
            }
            if self.alpha != Alpha::Absent {
                pixels.push(level(self.photometric.channels())?);
            }
            if self.alpha == Alpha::Premultiplied {
                colour::unpremultiply_alpha(&mut pixels[start..]);
            }
        }
        match (&self.photometric, self.alpha) {
            (Photometric::Cmyk, _) => {
                colour::cmyk_to_srgb(width, height, &pixels, icc).map(DynamicImage::ImageRgb8)
            }
            (Photometric::Grey { .. }, Alpha::Absent) => {
                ImageBuffer::from_raw(width, height, pixels).map(DynamicImage::ImageLuma8)
            }
            (Photometric::Grey { .. }, _) => {
                ImageBuffer::from_raw(width, height, pixels).map(DynamicImage::ImageLumaA8)
            }
            (_, Alpha::Absent) => ImageBuffer::from_raw(width, height, pixels).map(DynamicImage::ImageRgb8),
            _ => ImageBuffer::from_raw(width, height, pixels).map(DynamicImage::ImageRgba8),
        }
    }
}

impl Photometric {
    fn channels(&self) -> usize {
        match self {
            Self::Grey { .. } | Self::Palette(_) => 1,
            Self::Rgb | Self::YCbCr => 3,
            Self::Cmyk => 4,
        }
    }
}

fn to_8_bits(level: u16) -> u8 {
    ((u32::from(level) + 128) / 257) as u8
}

fn ycbcr_to_rgb(levels: [u8; 3]) -> [u8; 3] {
    let [luma, blue, red] = levels.map(f32::from);
    let (blue, red) = (blue - 128.0, red - 128.0);
    [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue]
        .map(|level| level.round() as u8)
}

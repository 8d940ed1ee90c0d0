//! From a TIFF's samples to 8-bit colours.

use image::{DynamicImage, ImageBuffer};
use tiff::{decoder::DecodingResult, tags::Tag};

use super::File;
use crate::{
    error::Result,
    library::picture::{colour, refusal::unsupported},
};

pub struct Samples {
    pub data: DecodingResult,
    pub size: (u32, u32),
    pub bits: usize,
    pub channels: usize,
    /// Each channel is stored whole, one after the other.
    pub is_planar: bool,
}

impl Samples {
    /// From 0 to 255, and the number as it is stored.
    fn get(&self, x: usize, y: usize, channel: usize) -> Option<(u8, usize)> {
        let (width, height) = (self.size.0 as usize, self.size.1 as usize);
        let (row, row_length, column) = match self.is_planar {
            true => (channel * height + y, width, x),
            false => (y, width * self.channels, x * self.channels + channel),
        };
        let place = row * row_length + column;
        Some(match &self.data {
            DecodingResult::U8(all) if self.bits == 8 => {
                all.get(place).map(|byte| (*byte, usize::from(*byte)))?
            }
            DecodingResult::U8(all) => {
                // Each row starts on a byte of its own.
                let (bit, most) = (column * self.bits, (1 << self.bits) - 1);
                let byte = all.get(row * (row_length * self.bits).div_ceil(8) + bit / 8)?;
                let number = byte >> (8 - self.bits - bit % 8) & most;
                (number * (255 / most), number.into())
            }
            DecodingResult::U16(all) => {
                all.get(place).map(|number| (narrow(*number), usize::from(*number)))?
            }
            DecodingResult::F32(all) => ((all.get(place)? * 255.0).round() as u8, 0),
            _ => return None,
        })
    }
}

enum Model {
    Grey {
        is_inverted: bool,
    },
    Rgb,
    /// All the reds, then the greens, then the blues.
    Palette(Vec<u8>),
    Cmyk,
    YCbCr,
}

#[derive(Clone, Copy, PartialEq)]
enum Opacity {
    Absent,
    Plain,
    /// The colours have been multiplied by it.
    Multiplied,
}

pub struct Colour {
    model: Model,
    opacity: Opacity,
}

impl Colour {
    pub fn of(file: &mut File, is_jpeg: bool) -> Result<Self> {
        let model = match file.number(Tag::PhotometricInterpretation) {
            Some(number @ (0 | 1)) => Model::Grey { is_inverted: number == 0 },
            Some(2) => Model::Rgb,
            Some(3) => {
                let map = file.numbers(Tag::ColorMap);
                // Some programs write 8 bits where 16 belong.
                let shift = if map.iter().all(|level| *level < 256) { 0 } else { 8 };
                Model::Palette(map.iter().map(|level| (level >> shift) as u8).collect())
            }
            Some(5) => Model::Cmyk,
            Some(6) if is_jpeg || file.numbers(Tag::ChromaSubsampling) == [1, 1] => Model::YCbCr,
            Some(6) => return Err(unsupported("a TIFF in video colour (YCbCr) with subsampling")),
            Some(8..=10) => return Err(unsupported("a TIFF in Lab colour")),
            _ => return Err(unsupported("a TIFF with a rare kind of colour")),
        };
        let spare = (file.number(Tag::SamplesPerPixel).unwrap_or(1) as usize).checked_sub(model.channels());
        let opacity = match (spare, file.number(Tag::ExtraSamples)) {
            (None, _) => return Err(unsupported("a TIFF with a rare kind of colour")),
            (Some(0), _) | (_, Some(0)) => Opacity::Absent,
            _ if matches!(model, Model::Cmyk) => Opacity::Absent,
            (_, Some(1)) => Opacity::Multiplied,
            _ => Opacity::Plain,
        };
        Ok(Self { model, opacity })
    }

    /// `None` if a sample is missing.
    pub fn paint(&self, samples: &Samples, icc: Option<&[u8]>) -> Option<DynamicImage> {
        let (width, height) = samples.size;
        let mut painted = Vec::new();
        for (x, y) in (0..height as usize).flat_map(|y| (0..width as usize).map(move |x| (x, y))) {
            let (start, level) = (painted.len(), |channel| Some(samples.get(x, y, channel)?.0));
            match &self.model {
                Model::Grey { is_inverted } => {
                    painted.push(if *is_inverted { !level(0)? } else { level(0)? })
                }
                Model::Rgb => painted.extend([level(0)?, level(1)?, level(2)?]),
                Model::Cmyk => painted.extend([level(0)?, level(1)?, level(2)?, level(3)?]),
                Model::YCbCr => painted.extend(ycbcr_to_rgb([level(0)?, level(1)?, level(2)?])),
                Model::Palette(map) => {
                    let index = samples.get(x, y, 0)?.1;
                    painted.extend(
                        [0, 1, 2].map(|part| map.get(part * map.len() / 3 + index).copied().unwrap_or(0)),
                    );
                }
            }
            if self.opacity != Opacity::Absent {
                painted.push(level(self.model.channels())?);
            }
            if self.opacity == Opacity::Multiplied {
                colour::divide_by_opacity(&mut painted[start..]);
            }
        }
        match (&self.model, self.opacity) {
            (Model::Cmyk, _) => {
                colour::cmyk_to_srgb(width, height, &painted, icc).map(DynamicImage::ImageRgb8)
            }
            (Model::Grey { .. }, Opacity::Absent) => {
                ImageBuffer::from_raw(width, height, painted).map(DynamicImage::ImageLuma8)
            }
            (Model::Grey { .. }, _) => {
                ImageBuffer::from_raw(width, height, painted).map(DynamicImage::ImageLumaA8)
            }
            (_, Opacity::Absent) => {
                ImageBuffer::from_raw(width, height, painted).map(DynamicImage::ImageRgb8)
            }
            _ => ImageBuffer::from_raw(width, height, painted).map(DynamicImage::ImageRgba8),
        }
    }
}

impl Model {
    fn channels(&self) -> usize {
        match self {
            Self::Grey { .. } | Self::Palette(_) => 1,
            Self::Rgb | Self::YCbCr => 3,
            Self::Cmyk => 4,
        }
    }
}

fn narrow(level: u16) -> u8 {
    ((u32::from(level) + 128) / 257) as u8
}

fn ycbcr_to_rgb(levels: [u8; 3]) -> [u8; 3] {
    let [luma, blue, red] = levels.map(f32::from);
    let (blue, red) = (blue - 128.0, red - 128.0);
    [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue]
        .map(|level| level.round() as u8)
}

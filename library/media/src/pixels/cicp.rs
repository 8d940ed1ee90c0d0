//! Converts to sRGB from a colour space that is named by CICP code points (ITU-T H.273), with tone mapping
//! for HDR. HEIF's `nclx` and PNG's `cICP` use these in place of an ICC profile.

use image::{DynamicImage, ImageBuffer, Pixel, Rgb, Rgba};
use moxcms::{CicpProfile, ColorProfile, MatrixCoefficients, TransferCharacteristics};

use crate::container::chunks;

const PQ: u16 = 16;
const HLG: u16 = 18;
/// The brightness of white paper in an HDR picture, in candelas a square metre (ITU-R BT.2408).
const PAPER_WHITE: f32 = 203.0;
/// Tone mapping leaves light up to this share of white unchanged, and compresses all that is brighter.
const KNEE: f32 = 0.5;
const STEPS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cicp {
    pub primaries: u16,
    pub transfer: u16,
    /// Whether samples use all of 0 to 255. If not, black is 16 and white is 235.
    pub is_full_range: bool,
}

impl Cicp {
    pub fn of_png(bytes: &[u8]) -> Option<Self> {
        let chunk = chunks::of_png(bytes).find(|chunk| &chunk.name == b"cICP")?;
        let [primaries, transfer, _, range] = *chunk.body.first_chunk()?;
        Some(Self { primaries: primaries.into(), transfer: transfer.into(), is_full_range: range != 0 })
    }

    pub fn is_hdr(self) -> bool {
        matches!(self.transfer, PQ | HLG)
    }

    /// Whether to use these code points in a HEIF file. An ICC profile is preferred, but it cannot describe HDR
    /// or a limited range.
    pub fn takes_precedence_over(self, icc: Option<&[u8]>) -> bool {
        icc.is_none() || self.is_hdr() || !self.is_full_range
    }

    pub fn to_srgb(self, image: DynamicImage) -> DynamicImage {
        // Code 1 is the primaries of sRGB, and 2 is "unspecified". Browsers treat the television curves 1, 6,
        // 14 and 15 as the sRGB curve, 13.
        if matches!((self.primaries, self.transfer), (1 | 2, 1 | 2 | 6 | 13..=15)) && self.is_full_range {
            image
        } else if image.color().has_alpha() {
            self.convert::<_, Rgba<u8>>(&image.into_rgba16()).into()
        } else {
            self.convert::<_, Rgb<u8>>(&image.into_rgb16()).into()
        }
    }

    fn convert<From: Pixel<Subpixel = u16>, To: Pixel<Subpixel = u8>>(
        self,
        image: &ImageBuffer<From, Vec<u16>>,
    ) -> ImageBuffer<To, Vec<u8>> {
        let steps = || (0..STEPS).map(|step| step as f32 / (STEPS - 1) as f32);
        let to_light = Vec::from_iter(steps().map(|signal| self.linear_light(signal)));
        let to_signal = Vec::from_iter(steps().map(|light| (srgb_signal(light) * 255.0).round() as u8));
        let matrix = self.matrix();
        let mut converted = ImageBuffer::<To, _>::new(image.width(), image.height());
        for (from, to) in image.pixels().zip(converted.pixels_mut()) {
            let (from, to) = (from.channels(), to.channels_mut());
            let light = [0, 1, 2].map(|channel| to_light[usize::from(from[channel])]);
            let light = matrix.map(|row| row[0] * light[0] + row[1] * light[1] + row[2] * light[2]);
            let scale = self.exposure(light) * (STEPS - 1) as f32;
            for (sample, light) in to.iter_mut().zip(light) {
                *sample = to_signal[usize::from((light * scale) as u16)];
            }
            if let (Some(to), Some(from)) = (to.get_mut(3), from.get(3)) {
                *to = (from >> 8) as u8;
            }
        }
        converted
    }

    /// Converts a signal to linear light, in which paper white is 1. For HLG, [`Self::exposure`] does that
    /// scaling.
    fn linear_light(self, signal: f32) -> f32 {
        let signal =
            if self.is_full_range { signal } else { ((signal * 255.0 - 16.0) / 219.0).clamp(0.0, 1.0) };
        match self.transfer {
            4 => signal.powf(2.2),
            5 => signal.powf(2.8),
            8 => signal,
            PQ => {
                let root = signal.powf(1.0 / 78.843_75);
                let share = (root - 0.835_937_5).max(0.0) / (18.851_563 - 18.6875 * root);
                share.powf(1.0 / 0.159_301_76) * 10_000.0 / PAPER_WHITE
            }
            HLG if signal <= 0.5 => signal * signal / 3.0,
            HLG => (((signal - 0.559_910_7) / 0.178_832_77).exp() + 0.284_668_92) / 12.0,
            _ if signal <= 0.040_45 => signal / 12.92,
            _ => ((signal + 0.055) / 1.055).powf(2.4),
        }
    }

    /// The tone-mapping factor for a pixel. All three channels share it, so that a highlight keeps its hue.
    fn exposure(self, [red, green, blue]: [f32; 3]) -> f32 {
        let gain = match self.transfer {
            PQ => 1.0,
            // This is how a screen of 1,000 candelas would show it.
            HLG => (0.2126 * red + 0.7152 * green + 0.0722 * blue).max(0.0).powf(0.2) * 1000.0 / PAPER_WHITE,
            _ => return 1.0,
        };
        let peak = red.max(green).max(blue) * gain;
        let over = peak - KNEE;
        if over <= 0.0 { gain } else { gain * (KNEE + (1.0 - KNEE) * over / (over + 1.0 - KNEE)) / peak }
    }

    /// The matrix from these primaries to sRGB's. Unknown primaries are treated as sRGB's.
    fn matrix(self) -> [[f32; 3]; 3] {
        let srgb = ColorProfile::new_srgb();
        let primaries = u8::try_from(self.primaries).ok().and_then(|number| number.try_into().ok());
        let mut source = srgb.clone();
        if let Some(color_primaries) = primaries {
            source.update_rgb_colorimetry_from_cicp(CicpProfile {
                color_primaries,
                transfer_characteristics: TransferCharacteristics::Srgb,
                matrix_coefficients: MatrixCoefficients::Identity,
                full_range: true,
            });
        }
        source.transform_matrix(&srgb).v.map(|row| row.map(|factor| factor as f32))
    }
}

fn srgb_signal(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

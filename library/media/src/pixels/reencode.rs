//! A picture encoded again, for when browsers cannot be given its own bytes.

use image::{
    ImageEncoder,
    codecs::png::{CompressionType, FilterType, PngEncoder},
};
use jpeg_encoder::{ColorType, Encoder, SamplingFactor};

use super::{
    Format, chunks,
    decode::Decoded,
    exif::Exif,
    side_by_side,
    thumbnail::{self, Thumbnail, ThumbnailSize},
};
use crate::error::{Error, Result};

const QUALITY: u8 = 90;

#[derive(Clone, Copy, PartialEq)]
pub enum Fidelity {
    /// A PNG.
    Exact,
    /// A JPEG, unless the picture has transparency.
    Photo,
}

impl Fidelity {
    pub fn like(original: &[u8], format: Format) -> Self {
        let is_lossy_webp = || chunks::of_webp(original).any(|chunk| &chunk.name == b"VP8 ");
        if format == Format::Jpeg || (format == Format::Webp && is_lossy_webp()) {
            Self::Photo
        } else {
            Self::Exact
        }
    }
}

pub struct Converted {
    pub file: Vec<u8>,
    pub thumbnail: Thumbnail,
}

/// Turned as `exif` says. The thumbnail is made meanwhile, which saves decoding the copy for it.
pub fn make(mut decoded: Decoded, exif: Exif, fidelity: Fidelity) -> Result<Converted> {
    decoded.image.apply_orientation(exif.orientation());
    decoded.full_size = (decoded.image.width(), decoded.image.height());
    let exif = exif.upright();
    let (file, thumbnail) = side_by_side(
        || encode(&decoded, &exif, fidelity),
        || thumbnail::of_pixels(&decoded, &exif, ThumbnailSize::Small),
    );
    Ok(Converted { file: file?, thumbnail: thumbnail? })
}

/// With the colour profile, and what `exif` holds.
pub fn encode(Decoded { image, icc, .. }: &Decoded, exif: &Exif, fidelity: Fidelity) -> Result<Vec<u8>> {
    let (exif, icc, mut file) = (exif.encode(), icc.clone(), Vec::new());
    if fidelity == Fidelity::Photo && !image.color().has_alpha() {
        let mut encoder = Encoder::new(&mut file, QUALITY);
        encoder.set_sampling_factor(SamplingFactor::R_4_2_0);
        exif.iter().try_for_each(|exif| encoder.add_exif_metadata(exif)).map_err(Error::internal)?;
        // One that is too large for a JPEG to hold is passed over, as a broken one is.
        icc.inspect(|icc| _ = encoder.add_icc_profile(icc));
        let (width, height) = (image.width() as u16, image.height() as u16);
        encoder.encode(image.as_bytes(), width, height, ColorType::Rgb).map_err(Error::internal)?;
    } else {
        let mut encoder =
            PngEncoder::new_with_quality(&mut file, CompressionType::Fast, FilterType::Adaptive);
        exif.into_iter().try_for_each(|exif| encoder.set_exif_metadata(exif)).map_err(Error::internal)?;
        icc.into_iter().try_for_each(|icc| encoder.set_icc_profile(icc)).map_err(Error::internal)?;
        image.write_with_encoder(encoder).map_err(Error::internal)?;
    }
    Ok(file)
}

//! Encodes a picture again as a JPEG or PNG, for when browsers cannot be served its own bytes.

use image::{
    DynamicImage, ImageEncoder, Rgba, RgbaImage,
    codecs::png::{CompressionType, FilterType, PngEncoder},
    imageops,
};
use jpeg_encoder::{ColorType, Encoder, SamplingFactor};
use picket_query::Format;

use super::{
    decode::{self, Decoded},
    thumbnail::{Thumbnail, ThumbnailSize, in_parallel},
};
use crate::{
    container::chunks,
    error::{Error, Result},
    public_exif::PublicExif,
};

const QUALITY: u8 = 90;

#[derive(Clone, Copy, PartialEq)]
pub enum Fidelity {
    /// A PNG.
    Lossless,
    /// A JPEG, unless the picture has transparency.
    Lossy,
}

impl Fidelity {
    pub fn of_original(original: &[u8], format: Format) -> Self {
        let is_lossy_webp = || chunks::of_webp(original).any(|chunk| &chunk.name == b"VP8 ");
        if format == Format::Jpeg || (format == Format::Webp && is_lossy_webp()) {
            Self::Lossy
        } else {
            Self::Lossless
        }
    }
}

pub struct Reencoded {
    pub file: Vec<u8>,
    pub thumbnail: Thumbnail,
}

/// Rotates a picture upright and encodes it. The thumbnail is made from the same pixels, which saves decoding
/// the copy.
pub fn reencode(mut decoded: Decoded, exif: PublicExif, fidelity: Fidelity) -> Result<Reencoded> {
    decoded.image.apply_orientation(exif.orientation());
    decoded.full_size = (decoded.image.width(), decoded.image.height());
    let exif = exif.without_orientation();
    let (file, thumbnail) = in_parallel(
        || encode(&decoded, &exif, fidelity),
        || Thumbnail::from_pixels(&decoded, &exif, ThumbnailSize::Small),
    );
    Ok(Reencoded { file: file?, thumbnail: thumbnail? })
}

/// Converts a thumbnail to a JPEG. Transparent areas become white.
pub fn thumbnail_as_jpeg(webp: &[u8]) -> Result<Vec<u8>> {
    let mut decoded = decode::full_size(webp, Format::Webp, u64::from(ThumbnailSize::Large.edge()).pow(2))?;
    let mut canvas = RgbaImage::from_pixel(decoded.image.width(), decoded.image.height(), Rgba([255; 4]));
    imageops::overlay(&mut canvas, &decoded.image, 0, 0);
    decoded.image = DynamicImage::from(canvas).into_rgb8().into();
    encode(&decoded, &PublicExif::default(), Fidelity::Lossy)
}

/// Encodes the pixels with their colour profile and `exif`.
fn encode(Decoded { image, icc, .. }: &Decoded, exif: &PublicExif, fidelity: Fidelity) -> Result<Vec<u8>> {
    let (exif, icc, mut file) = (exif.encode(), icc.clone(), Vec::new());
    if fidelity == Fidelity::Lossy && !image.color().has_alpha() {
        let mut encoder = Encoder::new(&mut file, QUALITY);
        encoder.set_sampling_factor(SamplingFactor::R_4_2_0);
        exif.iter().try_for_each(|exif| encoder.add_exif_metadata(exif)).map_err(Error::internal)?;
        // A profile that is too large for a JPEG is left out, as a broken one is.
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

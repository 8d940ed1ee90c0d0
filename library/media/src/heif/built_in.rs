//! Decodes HEIC with the `heic-decoder` crate, which needs nothing else installed.

use std::{fs, path::Path};

use anyhow::{Context, ensure};
use heic_decoder::{ColorInfo, DecodedImage};
use image::{DynamicImage, ImageBuffer};

use crate::{
    container::HeifContainer,
    error::{Error, Result},
    pixels::{
        cicp::Cicp,
        colour,
        decode::Decoded,
        reencode::{Fidelity, Reencoded, reencode},
        thumbnail::Thumbnail,
    },
    public_exif::PublicExif,
};

/// The names of the files in which the child process leaves its results.
const COPY: &str = "copy";
const THUMBNAIL: &str = "thumbnail";
const SIZE: &str = "size";
const UNSPECIFIED_MATRIX: u16 = 2;
const JPEG_MATRIX: u16 = 6;

/// Converts the file `input`, and writes the results to the working folder. Only the child process calls
/// this.
pub fn convert(input: &str, max_pixels: u64) -> anyhow::Result<()> {
    let bytes = fs::read(input)?;
    let size = heic_decoder::probe(&bytes)?;
    ensure!((size.width * size.height) as u64 <= max_pixels, "it is larger than it declares");
    let mut planes = heic_decoder::decode(&bytes)?;
    let icc = planes.metadata.icc_profile.take();
    // libheif and browsers use JPEG's colour settings where a file gives none. This decoder would use those
    // of video.
    let colour = planes.color_info.get_or_insert(ColorInfo {
        matrix_coefficients: UNSPECIFIED_MATRIX,
        full_range: true,
        ..ColorInfo::default()
    });
    if colour.matrix_coefficients == UNSPECIFIED_MATRIX {
        colour.matrix_coefficients = JPEG_MATRIX;
    }
    let (primaries, transfer) = (colour.color_primaries, colour.transfer_characteristics);
    // The conversion to RGB expands a limited range.
    let cicp = Some(Cicp { primaries, transfer, is_full_range: true })
        .filter(|cicp| cicp.takes_precedence_over(icc.as_deref()));
    let image = to_rgb(&planes, cicp.is_some_and(Cicp::is_hdr))?.context("its planes differ in size")?;
    drop(planes);
    let exif = PublicExif::of_heif(HeifContainer::read(&bytes).as_ref());
    let Reencoded { file, thumbnail } = reencode(Decoded::new(image, icc, cicp), exif, Fidelity::Lossy)?;
    fs::write(COPY, file)?;
    fs::write(THUMBNAIL, thumbnail.webp)?;
    Ok(fs::write(SIZE, serde_json::to_vec(&[thumbnail.full_width, thumbnail.full_height])?)?)
}

/// Reads the results that the child process left in `folder`.
pub fn read_output(folder: &Path) -> Result<Reencoded> {
    let read = |name| fs::read(folder.join(name));
    let [full_width, full_height] = serde_json::from_slice(&read(SIZE)?).map_err(Error::internal)?;
    Ok(Reencoded {
        file: read(COPY)?,
        thumbnail: Thumbnail { webp: read(THUMBNAIL)?, full_width, full_height },
    })
}

fn to_rgb(planes: &DecodedImage, is_hdr: bool) -> anyhow::Result<Option<DynamicImage>> {
    let (width, height) = (u16::try_from(planes.width)?.into(), u16::try_from(planes.height)?.into());
    Ok(if planes.alpha.is_some() {
        let mut rgba = planes.to_rgba8()?;
        if rgba.premultiplied {
            rgba.data.chunks_exact_mut(4).for_each(colour::unpremultiply_alpha);
        }
        ImageBuffer::from_raw(width, height, rgba.data).map(DynamicImage::ImageRgba8)
    } else if is_hdr {
        ImageBuffer::from_raw(width, height, planes.to_rgb16()?.data).map(DynamicImage::ImageRgb16)
    } else {
        ImageBuffer::from_raw(width, height, planes.to_rgb8()?.data).map(DynamicImage::ImageRgb8)
    })
}

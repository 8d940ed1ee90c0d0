//! HEIC with nothing else installed. It is decoded in the child process only.

use std::{fs, path::Path};

use anyhow::{Context, ensure};
use heic_decoder::{ColorInfo, DecodedImage};
use image::{DynamicImage, ImageBuffer};

use super::{INPUT, colour_codes, container::Container, finish};
use crate::{
    error::{Error, Result},
    library::picture::{cicp::Cicp, colour, copy::Converted, decode::Decoded, thumbnail::Thumbnail},
};

const COPY: &str = "copy";
const THUMBNAIL: &str = "thumbnail";
const SIZE: &str = "size";
const NOT_GIVEN: u16 = 2;
const JPEG_MATRIX: u16 = 6;

pub fn convert(max_pixels: u64) -> anyhow::Result<()> {
    let bytes = fs::read(INPUT)?;
    let size = heic_decoder::probe(&bytes)?;
    ensure!((size.width * size.height) as u64 <= max_pixels, "it is larger than it declares");
    let mut planes = heic_decoder::decode(&bytes)?;
    let icc = planes.metadata.icc_profile.take();
    // What a file leaves unsaid is as in a JPEG, to libheif and to browsers. This decoder would take it for video.
    let colour = planes.color_info.get_or_insert(ColorInfo {
        matrix_coefficients: NOT_GIVEN,
        full_range: true,
        ..ColorInfo::default()
    });
    if colour.matrix_coefficients == NOT_GIVEN {
        colour.matrix_coefficients = JPEG_MATRIX;
    }
    let (primaries, transfer) = (colour.color_primaries, colour.transfer_characteristics);
    // The step to RGB sees to the range.
    let cicp = colour_codes(Some(Cicp { primaries, transfer, is_full_range: true }), icc.as_ref());
    let image = to_rgb(&planes, cicp.is_some_and(Cicp::is_hdr))?.context("its planes differ in size")?;
    drop(planes);
    let Converted { file, thumbnail } =
        finish(Decoded::new(image, icc, cicp), Container::read(&bytes).as_ref())?;
    fs::write(COPY, file)?;
    fs::write(THUMBNAIL, thumbnail.webp)?;
    Ok(fs::write(SIZE, serde_json::to_vec(&[thumbnail.full_width, thumbnail.full_height])?)?)
}

/// In the server, once the child has finished in `folder`.
pub fn read_outcome(folder: &Path) -> Result<Converted> {
    let read = |name| fs::read(folder.join(name));
    let [full_width, full_height] = serde_json::from_slice(&read(SIZE)?).map_err(Error::internal)?;
    Ok(Converted {
        file: read(COPY)?,
        thumbnail: Thumbnail { webp: read(THUMBNAIL)?, full_width, full_height },
    })
}

fn to_rgb(planes: &DecodedImage, is_hdr: bool) -> anyhow::Result<Option<DynamicImage>> {
    let (width, height) = (u16::try_from(planes.width)?.into(), u16::try_from(planes.height)?.into());
    Ok(if planes.alpha.is_some() {
        let mut rgba = planes.to_rgba8()?;
        if rgba.premultiplied {
            rgba.data.chunks_exact_mut(4).for_each(colour::divide_by_opacity);
        }
        ImageBuffer::from_raw(width, height, rgba.data).map(DynamicImage::ImageRgba8)
    } else if is_hdr {
        ImageBuffer::from_raw(width, height, planes.to_rgb16()?.data).map(DynamicImage::ImageRgb16)
    } else {
        ImageBuffer::from_raw(width, height, planes.to_rgb8()?.data).map(DynamicImage::ImageRgb8)
    })
}

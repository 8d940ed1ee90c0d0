//! Thumbnails are in sRGB whatever the picture was in. The expected colours are worked out from the standards.

use std::io::Cursor;

use exif::{Tag, Value};
use image::{
    ImageBuffer, ImageDecoder, ImageEncoder, ImageFormat, ImageReader, Luma, Rgb, RgbImage,
    codecs::tiff::TiffEncoder,
};
use jpeg_encoder::ColorType;
use moxcms::{
    ColorProfile, DataColorSpace, LutDataType, LutStore, LutType, LutWarehouse, Matrix3d, ProfileClass,
};

use crate::library::{
    calls::start,
    pictures::{self, assert_close, mean_colour, shown},
};

const ORANGE: [u8; 3] = [200, 100, 50];
const ADOBE_ORANGE_IN_SRGB: [u8; 3] = [227, 100, 42];
const P3_ORANGE_IN_SRGB: [u8; 3] = [215, 93, 31];

fn flat_jpeg(pixel: &[u8], colour: ColorType, profile: Option<ColorProfile>) -> Vec<u8> {
    pictures::jpeg_of_samples(&pixel.repeat(256), (16, 16), colour, |jpeg| {
        if let Some(profile) = profile {
            jpeg.add_icc_profile(&profile.encode().unwrap()).unwrap();
        }
    })
}

/// A press whose cyan ink is really grey (L* 50, and so L* 75 at half strength), which no rule of thumb would guess.
fn grey_press() -> ColorProfile {
    let lab_of_corner = |corner: usize| [if corner < 8 { 0xFF00 } else { 0x7F80 }, 0x8000, 0x8000];
    let table = LutDataType {
        num_input_channels: 4,
        num_output_channels: 3,
        num_clut_grid_points: 2,
        matrix: Matrix3d::IDENTITY,
        num_input_table_entries: 2,
        num_output_table_entries: 2,
        input_table: LutStore::Store16([0, u16::MAX].repeat(4)),
        clut_table: LutStore::Store16((0..16).flat_map(lab_of_corner).collect()),
        output_table: LutStore::Store16([0, u16::MAX].repeat(3)),
        lut_type: LutType::Lut16,
    };
    let mut profile = ColorProfile::default();
    (profile.color_space, profile.pcs) = (DataColorSpace::Cmyk, DataColorSpace::Lab);
    profile.profile_class = ProfileClass::OutputDevice;
    profile.lut_a_to_b_perceptual = Some(LutWarehouse::Lut(table));
    profile
}

#[tokio::test]
async fn every_kind_of_colour_comes_out_as_it_looked() {
    let (_server, owner) = start().await;
    let orange = RgbImage::from_pixel(16, 16, Rgb(ORANGE));
    let camera_mark = pictures::exif_of([(Tag::InteroperabilityIndex, Value::Ascii(vec![b"R03".to_vec()]))]);
    let deep = ImageBuffer::from_pixel(16, 16, Rgb(ORANGE.map(|sample| u16::from(sample) * 257)));
    let deep_grey = ImageBuffer::from_pixel(16, 16, Luma([0x8080_u16]));
    let in_rgb = |profile| flat_jpeg(&ORANGE, ColorType::Rgb, Some(profile));
    for (what, bytes, expected) in [
        ("Adobe RGB", in_rgb(ColorProfile::new_adobe_rgb()), ADOBE_ORANGE_IN_SRGB),
        (
            "by EXIF",
            pictures::jpeg(&orange, |jpeg| jpeg.add_exif_metadata(&camera_mark).unwrap()),
            ADOBE_ORANGE_IN_SRGB,
        ),
        ("Display P3", in_rgb(ColorProfile::new_display_p3()), P3_ORANGE_IN_SRGB),
        ("broken profile", pictures::jpeg(&orange, |jpeg| jpeg.add_icc_profile(b"junk").unwrap()), ORANGE),
        ("unfitting profile", in_rgb(ColorProfile::new_gray_with_gamma(1.0)), ORANGE),
        ("CMYK", flat_jpeg(&[55, 155, 205, 0], ColorType::Cmyk, None), ORANGE),
        ("YCCK", flat_jpeg(&[0, 255, 255, 55], ColorType::CmykAsYcck, None), [200, 0, 0]),
        ("CMYK by profile", flat_jpeg(&[128, 0, 0, 0], ColorType::Cmyk, Some(grey_press())), [185; 3]),
        ("grey", flat_jpeg(&[90], ColorType::Luma, None), [90; 3]),
        (
            "linear grey",
            flat_jpeg(&[55], ColorType::Luma, Some(ColorProfile::new_gray_with_gamma(1.0))),
            [128; 3],
        ),
        ("16-bit PNG", pictures::encode(deep.clone(), ImageFormat::Png), ORANGE),
        ("16-bit TIFF", pictures::encode(deep, ImageFormat::Tiff), ORANGE),
        ("16-bit grey", pictures::encode(deep_grey, ImageFormat::Png), [128; 3]),
    ] {
        let image = owner.add_file("a", &bytes).await;
        assert_close(mean_colour(&shown(&owner.bytes(&image.thumbnail_url).await)), expected, 4, what);
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs heif-enc")]
async fn the_full_file_keeps_its_profile() {
    let (_server, owner) = start().await;
    let profile = ColorProfile::new_display_p3().encode().unwrap();
    let orange = RgbImage::from_pixel(64, 64, Rgb(ORANGE));
    let jpeg = pictures::jpeg(&orange, |jpeg| jpeg.add_icc_profile(&profile).unwrap());
    let mut tiff = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut tiff);
    encoder.set_icc_profile(profile.clone()).unwrap();
    orange.write_with_encoder(encoder).unwrap();

    for bytes in [pictures::heif(&jpeg, "heic"), jpeg, tiff.into_inner()] {
        let image = owner.add_file("a", &bytes).await;
        let file =
            ImageReader::new(Cursor::new(owner.bytes(&image.file_url).await)).with_guessed_format().unwrap();
        assert!(
            file.into_decoder().unwrap().icc_profile().unwrap().as_ref() == Some(&profile),
            "{}",
            image.mime_type
        );
        let thumbnail = shown(&owner.bytes(&image.thumbnail_url).await);
        assert_close(mean_colour(&thumbnail), P3_ORANGE_IN_SRGB, 5, &image.mime_type);
    }
}

//! Each format, each way up, moving and still.

use std::io::Cursor;

use exif::{Field, In, Tag, Value, experimental::Writer};
use image::{
    Delay, DynamicImage, ExtendedColorType, Frame, GenericImageView, ImageEncoder, ImageFormat, RgbImage,
    Rgba, RgbaImage,
    codecs::{gif::GifEncoder, png::PngEncoder, webp::WebPEncoder},
    imageops,
    metadata::Orientation,
};

use crate::{
    library::{
        calls::{start, stored_files, url},
        pictures::{self, PLACE, assert_upright, shown},
    },
    support::Setup,
};

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs heif-enc")]
async fn the_type_comes_from_the_bytes_and_browsers_get_one_they_can_show() {
    let (_server, owner) = start().await;
    let picture = pictures::quarters(96, 64);
    let encode = |format| pictures::encode(picture.clone(), format);
    let progressive = pictures::jpeg(&picture, |jpeg| {
        jpeg.set_progressive(true);
        jpeg.set_restart_interval(2);
    });
    for (bytes, uploaded_as, served_as) in [
        (encode(ImageFormat::Jpeg), "jpeg", "jpeg"),
        (progressive, "jpeg", "jpeg"),
        (encode(ImageFormat::Png), "png", "png"),
        (encode(ImageFormat::Gif), "gif", "gif"),
        (encode(ImageFormat::WebP), "webp", "webp"),
        (encode(ImageFormat::Bmp), "bmp", "png"),
        (encode(ImageFormat::Tiff), "tiff", "png"),
        (pictures::heif(&encode(ImageFormat::Png), "heic"), "heic", "jpeg"),
        (pictures::heif(&encode(ImageFormat::Png), "avif"), "avif", "jpeg"),
    ] {
        let image = owner.add_file("misleading.txt", &bytes).await;
        assert_eq!(
            (image.mime_type.clone(), image.width, image.height),
            (format!("image/{uploaded_as}"), 96, 64)
        );
        assert!(!image.animated);
        let file = owner.get(&image.file_url).await;
        assert_eq!(file.header("content-type"), format!("image/{served_as}"));
        assert_eq!(image::guess_format(&file.body).unwrap().to_mime_type(), file.header("content-type"));
        assert_upright(&shown(&file.body), uploaded_as);
        assert_upright(&shown(&owner.bytes(&image.thumbnail_url).await), uploaded_as);
        assert_eq!(owner.bytes(&url(&image, "/original")).await, bytes);
    }
}

fn with_exif(mut encoder: impl ImageEncoder, picture: &DynamicImage, exif: Vec<u8>) {
    encoder.set_exif_metadata(exif).unwrap();
    encoder
        .write_image(picture.as_bytes(), picture.width(), picture.height(), ExtendedColorType::Rgb8)
        .unwrap();
}

#[tokio::test]
async fn all_eight_orientations_come_out_upright() {
    let (_server, owner) = start().await;
    for orientation in 1..=8 {
        // Each turn but the quarter turns undoes itself.
        let undoing = [1, 2, 3, 4, 5, 8, 7, 6][orientation as usize - 1];
        let mut stored = DynamicImage::from(pictures::quarters(420, 32));
        stored.apply_orientation(Orientation::from_exif(undoing).unwrap());
        let exif = pictures::exif(orientation);
        let jpeg = pictures::jpeg(&stored.to_rgb8(), |jpeg| jpeg.add_exif_metadata(&exif).unwrap());
        let (mut png, mut webp) = (Vec::new(), Vec::new());
        with_exif(PngEncoder::new(&mut png), &stored, exif.clone());
        with_exif(WebPEncoder::new_lossless(&mut webp), &stored, exif);

        for bytes in [jpeg, png, webp] {
            let image = owner.add_file("a", &bytes).await;
            let what = format!("{} in orientation {orientation}", image.mime_type);
            assert_eq!((image.width, image.height), (420, 32), "{what}");
            for rest in ["/thumbnail", "/thumbnail?size=800", "/file"] {
                let bytes = owner.bytes(&url(&image, rest)).await;
                assert_upright(&shown(&bytes), &what);
                assert!(!pictures::contains(&bytes, PLACE), "{what}");
            }
        }
    }
}

/// EXIF is laid out as a TIFF, so its writer can make one.
fn tiff_on_its_side(picture: &RgbImage) -> Vec<u8> {
    let fields = [
        (Tag::ImageWidth, vec![picture.width() as u16]),
        (Tag::ImageLength, vec![picture.height() as u16]),
        (Tag::RowsPerStrip, vec![picture.height() as u16]),
        (Tag::BitsPerSample, vec![8; 3]),
        (Tag::SamplesPerPixel, vec![3]),
        (Tag::PhotometricInterpretation, vec![2]),
        (Tag::Orientation, vec![6]),
    ];
    let fields =
        fields.map(|(tag, numbers)| Field { tag, ifd_num: In::PRIMARY, value: Value::Short(numbers) });
    let (strips, mut bytes) = ([picture.as_raw().as_slice()], Cursor::new(Vec::new()));
    let mut writer = Writer::new();
    fields.iter().for_each(|field| writer.push_field(field));
    writer.set_strips(&strips, In::PRIMARY);
    writer.write(&mut bytes, true).unwrap();
    bytes.into_inner()
}

/// As a phone writes it: the container says how to turn the picture, and the EXIF says so again.
fn heif_on_its_side(jpeg: &[u8], extension: &str) -> Vec<u8> {
    let mut bytes = pictures::heif(jpeg, extension);
    // Older encoders leave the turn out. It can take the place of a property that only informs.
    if !pictures::contains(&bytes, "irot") {
        let place = memchr::memmem::find(&bytes, b"pixi").unwrap();
        bytes[place..place + 5].copy_from_slice(b"irot\x03");
    }
    bytes
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs heif-enc")]
async fn copies_are_turned_upright_once() {
    let (_server, owner) = start().await;
    let stored = imageops::rotate270(&pictures::quarters(128, 64));
    let jpeg = pictures::jpeg(&stored, |jpeg| jpeg.add_exif_metadata(&pictures::exif(6)).unwrap());
    for bytes in [tiff_on_its_side(&stored), heif_on_its_side(&jpeg, "heic"), heif_on_its_side(&jpeg, "avif")]
    {
        let image = owner.add_file("a", &bytes).await;
        assert_eq!((image.width, image.height), (128, 64), "{}", image.mime_type);
        for path in [&image.thumbnail_url, &image.file_url] {
            assert_upright(&shown(&owner.bytes(path).await), &image.mime_type);
        }
    }
}

#[tokio::test]
async fn animations_keep_every_frame() {
    let (_server, owner) = start().await;
    let frames = [10, 120, 240].map(|red| RgbaImage::from_pixel(8, 8, Rgba([red, 0, 0, 255])));

    let mut gif = Vec::new();
    let delayed =
        frames.clone().map(|frame| Frame::from_parts(frame, 0, 0, Delay::from_numer_denom_ms(100, 1)));
    GifEncoder::new(&mut gif).encode_frames(delayed).unwrap();

    let mut apng = Vec::new();
    let mut encoder = png::Encoder::new(&mut apng, 8, 8);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_animated(3, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    frames.iter().for_each(|frame| writer.write_image_data(frame).unwrap());
    writer.finish().unwrap();

    let config = webp::WebPConfig::new().unwrap();
    let mut encoder = webp::AnimEncoder::new(8, 8, &config);
    for (frame, time) in frames.iter().zip([0, 100, 200]) {
        encoder.add_frame(webp::AnimFrame::from_rgba(frame, 8, 8, time));
    }

    for bytes in [gif, apng, encoder.encode().to_vec()] {
        let image = owner.add_file("a", &bytes).await;
        assert!(image.animated, "{}", image.mime_type);
        assert_eq!(pictures::count_frames(&owner.bytes(&image.file_url).await), 3);
        let thumbnail = shown(&owner.bytes(&image.thumbnail_url).await);
        pictures::assert_close(pictures::mean_colour(&thumbnail), [10, 0, 0], 8, &image.mime_type);
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs heif-enc")]
async fn transparency_survives() {
    let (_server, owner) = start().await;
    let line_art = RgbaImage::from_fn(64, 64, |x, _| Rgba([0, 0, 0, if x < 32 { 255 } else { 0 }]));
    let formats = [ImageFormat::Png, ImageFormat::Gif, ImageFormat::WebP, ImageFormat::Tiff];
    let mut files = Vec::from(formats.map(|format| pictures::encode(line_art.clone(), format)));
    files.extend(["heic", "avif"].map(|extension| pictures::heif(&files[0], extension)));
    for bytes in files {
        let image = owner.add_file("a", &bytes).await;
        for path in [&image.thumbnail_url, &image.file_url] {
            let picture = shown(&owner.bytes(path).await);
            let (ink, paper) = (picture.get_pixel(8, 8)[3], picture.get_pixel(56, 8)[3]);
            assert!(ink > 250 && paper < 5, "{}: {ink} and {paper}", image.mime_type);
        }
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs heif-enc")]
async fn avif_says_what_it_needs_and_both_say_when_they_are_cut_off() {
    let png = pictures::encode(pictures::quarters(64, 64), ImageFormat::Png);
    let without_converter = Setup::owner().env("PATH", "/nowhere").start().await;
    let refusal = without_converter.owner().await.upload("a", &pictures::heif(&png, "avif"), "").await;
    let detail = refusal.refused(415, "unsupported_type");
    assert!(detail.contains("AVIF") && detail.contains("libheif-examples"), "{detail}");
    let (with_converter, owner) = start().await;
    for (extension, name) in [("heic", "HEIC"), ("avif", "AVIF")] {
        let bytes = pictures::heif(&png, extension);
        for length in [60, bytes.len() - 20] {
            let detail = owner.upload("a", &bytes[..length], "").await.refused(422, "invalid_image");
            assert!(detail.contains(name) && detail.contains("cut off"), "{detail}");
        }
    }
    assert!(
        stored_files(&without_converter.setup).is_empty() && stored_files(&with_converter.setup).is_empty()
    );
}

//! Helpers that generate test pictures, and inspect those that the server returns.

use std::{fs, io::Cursor, process::Command};

use exif::{Field, In, Tag, Value, experimental::Writer};
use image::{DynamicImage, GenericImageView, ImageDecoder, ImageFormat, ImageReader, Rgb, RgbImage};
use jpeg_encoder::{ColorType, Encoder};

/// A marker that is written wherever a format can hold a location.
pub const PLACE: &str = "12 Secret Street";

const CORNERS: [[u8; 3]; 4] = [[220, 30, 30], [30, 200, 30], [30, 30, 220], [240, 240, 40]];

/// A tiny PNG that differs for each name.
pub fn named(name: &str) -> Vec<u8> {
    let row = RgbImage::from_fn(name.len() as u32, 1, |x, _| Rgb([name.as_bytes()[x as usize], 0, 0]));
    encode(row, ImageFormat::Png)
}

/// Draws a picture with a different colour in each corner, so that any rotation or flip shows.
pub fn quarters(width: u32, height: u32) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| Rgb(CORNERS[(2 * (2 * y / height) + 2 * x / width) as usize]))
}

pub fn encode(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn jpeg(picture: &RgbImage, set_up: impl FnOnce(&mut Encoder<&mut Vec<u8>>)) -> Vec<u8> {
    jpeg_of_samples(picture, picture.dimensions(), ColorType::Rgb, set_up)
}

pub fn jpeg_of_samples(
    samples: &[u8],
    (width, height): (u32, u32),
    colour: ColorType,
    set_up: impl FnOnce(&mut Encoder<&mut Vec<u8>>),
) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, 95);
    set_up(&mut encoder);
    encoder.encode(samples, width as u16, height as u16, colour).unwrap();
    bytes
}

/// EXIF as a phone writes it: which way up, when, and where.
pub fn exif(orientation: u16) -> Vec<u8> {
    exif_of([
        (Tag::Orientation, Value::Short(vec![orientation])),
        (Tag::DateTimeOriginal, Value::Ascii(vec![b"2020:02:29 12:00:00".to_vec()])),
        (Tag::MakerNote, Value::Undefined(PLACE.into(), 0)),
        (Tag::GPSLatitude, Value::Rational(vec![(52, 1).into(), (13, 1).into(), (7, 1).into()])),
        (Tag::GPSAreaInformation, Value::Undefined(PLACE.into(), 0)),
    ])
}

pub fn exif_of<const N: usize>(values: [(Tag, Value); N]) -> Vec<u8> {
    let fields = values.map(|(tag, value)| Field { tag, ifd_num: In::PRIMARY, value });
    let (mut writer, mut bytes) = (Writer::new(), Cursor::new(Vec::new()));
    fields.iter().for_each(|field| writer.push_field(field));
    writer.write(&mut bytes, true).unwrap();
    bytes.into_inner()
}

/// Has libheif's encoder turn `source`, a JPEG or PNG, into `extension`, which is `heic` or `avif`.
pub fn heif(source: &[u8], extension: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let input = format!("in.{}", image::guess_format(source).unwrap().extensions_str()[0]);
    let output = format!("out.{extension}");
    fs::write(folder.path().join(&input), source).unwrap();
    let mut encoder = Command::new("heif-enc");
    encoder.current_dir(&folder).args(["-q", "90", "-o", &output, &input]);
    let ran = encoder.args((extension == "avif").then_some("--avif")).output();
    assert!(ran.expect("heif-enc is missing: install libheif-examples").status.success());
    fs::read(folder.path().join(output)).unwrap()
}

/// The picture as a browser shows it: turned as its EXIF says.
pub fn shown(bytes: &[u8]) -> DynamicImage {
    let mut decoder =
        ImageReader::new(Cursor::new(bytes)).with_guessed_format().unwrap().into_decoder().unwrap();
    let orientation = decoder.orientation().unwrap();
    let mut picture = DynamicImage::from_decoder(decoder).unwrap();
    picture.apply_orientation(orientation);
    picture
}

pub fn mean_colour(picture: &DynamicImage) -> [u8; 3] {
    let pixels = picture.to_rgb8();
    let count = f64::from(pixels.width() * pixels.height());
    [0, 1, 2].map(|channel| {
        (pixels.pixels().map(|pixel| f64::from(pixel[channel])).sum::<f64>() / count).round() as u8
    })
}

#[track_caller]
pub fn assert_close(colour: [u8; 3], expected: [u8; 3], tolerance: u8, what: &str) {
    let is_close = colour.into_iter().zip(expected).all(|(got, wanted)| got.abs_diff(wanted) <= tolerance);
    assert!(is_close, "{what}: {colour:?} should be about {expected:?}");
}

/// Asserts that `picture` is [`quarters`], the right way up.
#[track_caller]
pub fn assert_upright(picture: &DynamicImage, what: &str) {
    for (corner, (x, y)) in CORNERS.into_iter().zip([(1, 1), (3, 1), (1, 3), (3, 3)]) {
        let [red, green, blue, _] = picture.get_pixel(picture.width() * x / 4, picture.height() * y / 4).0;
        assert_close([red, green, blue], corner, 24, what);
    }
}

pub fn contains(bytes: &[u8], part: impl AsRef<[u8]>) -> bool {
    memchr::memmem::find(bytes, part.as_ref()).is_some()
}

pub fn count_frames(bytes: &[u8]) -> usize {
    use image::{
        AnimationDecoder,
        codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder},
    };
    let source = Cursor::new(bytes);
    let frames = match image::guess_format(bytes).unwrap() {
        ImageFormat::Gif => GifDecoder::new(source).unwrap().into_frames(),
        ImageFormat::Png => PngDecoder::new(source).unwrap().apng().unwrap().into_frames(),
        _ => WebPDecoder::new(source).unwrap().into_frames(),
    };
    frames.collect_frames().unwrap().len()
}

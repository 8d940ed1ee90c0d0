//! No reply to a visitor says where a photo was taken.

use std::io::Cursor;

use exif::{Context, Exif, In, Tag};
use image::{ImageEncoder, ImageFormat, codecs::webp::WebPEncoder};

use crate::library::{
    calls::{start, url},
    pictures::{self, PLACE, contains, shown},
};

fn xmp() -> Vec<u8> {
    format!("<x:xmpmeta><exif:GPSLatitude>{PLACE}</exif:GPSLatitude></x:xmpmeta>").into_bytes()
}

fn read_exif(bytes: &[u8]) -> Option<Exif> {
    let read = exif::Reader::new().continue_on_error(true).read_from_container(&mut Cursor::new(bytes));
    read.or_else(|error| error.distill_partial_result(drop)).ok()
}

pub fn has_gps(bytes: &[u8]) -> bool {
    read_exif(bytes).is_some_and(|exif| exif.fields().any(|field| field.tag.context() == Context::Gps))
}

/// With EXIF, XMP, IPTC, a comment between scans, and a second picture after the end, as phones add.
fn located_jpeg() -> Vec<u8> {
    let mut bytes = pictures::jpeg(&pictures::quarters(64, 64), |jpeg| {
        jpeg.set_progressive(true);
        jpeg.add_exif_metadata(&pictures::exif(1)).unwrap();
        jpeg.add_app_segment(1, [b"http://ns.adobe.com/xap/1.0/\0".to_vec(), xmp()].concat()).unwrap();
        jpeg.add_app_segment(13, format!("Photoshop 3.0\0{PLACE}").into()).unwrap();
    });
    let second_picture = bytes.clone();
    let last_scan = memchr::memmem::rfind(&bytes, b"\xFF\xDA").unwrap();
    bytes.splice(last_scan..last_scan, [&[0xFF, 0xFE, 0, PLACE.len() as u8 + 2], PLACE.as_bytes()].concat());
    [bytes, second_picture].concat()
}

/// With XMP and plain text before the pixels, and EXIF after them.
fn located_png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 8, 8);
    encoder.set_color(png::ColorType::Rgb);
    encoder.add_itxt_chunk("XML:com.adobe.xmp".into(), String::from_utf8(xmp()).unwrap()).unwrap();
    encoder.add_text_chunk("exif:GPSLatitude".into(), PLACE.into()).unwrap();
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(&pictures::quarters(8, 8)).unwrap();
    writer.write_chunk(png::chunk::eXIf, &pictures::exif(1)).unwrap();
    writer.finish().unwrap();
    [bytes, PLACE.into()].concat()
}

fn located_webp() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = WebPEncoder::new_lossless(&mut bytes);
    encoder.set_exif_metadata(pictures::exif(1)).unwrap();
    pictures::quarters(8, 8).write_with_encoder(encoder).unwrap();
    let mut xmp = xmp();
    xmp.resize(xmp.len().next_multiple_of(2), b' ');
    bytes.extend([b"XMP ", &(xmp.len() as u32).to_le_bytes(), &xmp[..]].concat());
    let length = bytes.len() as u32 - 8;
    bytes[4..8].copy_from_slice(&length.to_le_bytes());
    bytes
}

fn located_gif() -> Vec<u8> {
    let mut bytes = pictures::encode(pictures::quarters(8, 8), ImageFormat::Gif);
    let trailer = bytes.pop().unwrap();
    // XMP is not in blocks, and ends in a ramp that leads any reader of blocks to its end.
    bytes.extend(
        b"\x21\xFF\x0BXMP DataXMP".iter().copied().chain(xmp()).chain([1]).chain((0..=255).rev()).chain([0]),
    );
    bytes.extend([&[0x21, 0xFE, PLACE.len() as u8], PLACE.as_bytes(), &[0, trailer]].concat());
    bytes
}

#[tokio::test]
async fn location_goes_and_the_pixels_stay_exactly() {
    let (server, owner) = start().await;
    let visitor = server.visitor();
    for bytes in [located_jpeg(), located_png(), located_webp(), located_gif()] {
        let image = owner.add_file("a", &bytes).await;
        let what = &image.mime_type;
        assert!(contains(&bytes, PLACE) && (has_gps(&bytes) || what == "image/gif"), "{what}");
        for rest in ["", "/file", "/thumbnail"] {
            let reply = visitor.bytes(&url(&image, rest)).await;
            assert!(!contains(&reply, PLACE) && !has_gps(&reply), "{what}{rest}");
        }
        let file = visitor.bytes(&image.file_url).await;
        assert!(shown(&file) == shown(&bytes), "{what}");
        let keeps_date =
            read_exif(&file).is_some_and(|exif| exif.get_field(Tag::DateTimeOriginal, In::PRIMARY).is_some());
        assert_eq!(keeps_date, what != "image/gif");

        visitor.get(&url(&image, "/original")).await.expect(401);
        assert_eq!(owner.bytes(&url(&image, "/original")).await, bytes);
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs heif-enc")]
async fn the_copy_of_a_heic_has_no_location_either() {
    let (server, owner) = start().await;
    let photo = pictures::jpeg(&pictures::quarters(64, 64), |jpeg| {
        jpeg.add_exif_metadata(&pictures::exif(1)).unwrap()
    });
    let heic = pictures::heif(&photo, "heic");
    assert!(contains(&heic, PLACE));
    let file = server.visitor().bytes(&owner.add_file("a.heic", &heic).await.file_url).await;
    assert!(!contains(&file, PLACE) && !has_gps(&file));
}

#[tokio::test]
async fn broken_exif_is_dropped_and_the_photo_kept() {
    let (_server, owner) = start().await;
    let junk = format!("II*\0\x7F\x7F\0\0{PLACE}");
    let photo =
        pictures::jpeg(&pictures::quarters(8, 8), |jpeg| jpeg.add_exif_metadata(junk.as_bytes()).unwrap());
    assert!(!contains(&owner.bytes(&owner.add_file("a", &photo).await.file_url).await, PLACE));
}

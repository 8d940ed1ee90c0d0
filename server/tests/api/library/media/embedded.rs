//! Each format's own places for EXIF, XMP and IPTC. ExifTool writes them, so that no reading of ours is taken on trust.

use std::{fs, process::Command};

use image::ImageFormat;
use picket_api::library::Uploaded;

use crate::library::{calls::start, pictures};

fn written(bytes: &[u8], extension: &str, fields: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("a.{extension}"));
    fs::write(&path, bytes).unwrap();
    let ran = Command::new("exiftool").args(["-q", "-m"]).args(fields).arg(&path).output();
    let ran = ran.expect("exiftool is missing: install libimage-exiftool-perl");
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    fs::read(path).unwrap()
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs heif-enc")]
async fn every_format_gives_what_each_of_its_blocks_says() {
    let (_server, owner) = start().await;
    let encode = |format| pictures::encode(pictures::quarters(64, 64), format);
    let heif = |extension| pictures::heif(&encode(ImageFormat::Png), extension);
    let exif = [
        "-EXIF:DateTimeOriginal=2019:07:04 23:30:00",
        "-EXIF:ImageDescription=Am Zürichsee",
        "-XPKeywords=Sée;private",
        "-Model=X100",
    ];
    let xmp = [
        "-XMP:DateCreated=2019:07:04 23:30:00",
        "-XMP:Description=Am Zürichsee",
        "-XMP:HierarchicalSubject=private|Sée",
        "-XMP:Model=X100",
    ];
    let iptc = [
        "-IPTC:DateCreated=2019:07:04",
        "-IPTC:Caption-Abstract=Am Zürichsee",
        "-IPTC:Keywords=Sée",
        "-IPTC:Keywords=private",
    ];
    for (bytes, extension, blocks) in [
        (encode(ImageFormat::Jpeg), "jpg", &[xmp, exif, iptc][..]),
        (encode(ImageFormat::Png), "png", &[xmp, exif, iptc]),
        (encode(ImageFormat::Tiff), "tif", &[xmp, exif, iptc]),
        (encode(ImageFormat::WebP), "webp", &[xmp, exif]),
        (heif("heic"), "heic", &[xmp, exif]),
        (heif("avif"), "avif", &[xmp, exif]),
        (encode(ImageFormat::Gif), "gif", &[xmp]),
    ] {
        for fields in blocks {
            let (file, what) = (written(&bytes, extension, fields), format!("{extension} {}", fields[0]));
            let unasked = owner.upload("a", &file, "").await.parsed::<Uploaded>(201).image;
            assert_eq!((unasked.tags, unasked.caption), (vec!["private".into()], None), "{what}");
            assert!(unasked.taken_at.is_some_and(|date| date.starts_with("2019-07-04T")), "{what}");
            assert_eq!(unasked.camera.and_then(|camera| camera.model).is_some(), *fields != iptc, "{what}");

            let asked: Uploaded = owner.upload_with("a", &file, &[("embedded", "true")]).await.parsed(200);
            assert_eq!(
                (asked.image.tags.join(" "), asked.image.caption),
                ("private sée".into(), Some("Am Zürichsee".into())),
                "{what}"
            );
            assert!(
                asked.warnings.is_empty()
                    && !pictures::contains(&owner.bytes(&asked.image.file_url).await, "private"),
                "{what}"
            );
        }
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs ExifTool")]
async fn more_keywords_than_fit_fail_nothing_and_private_is_never_the_one_left_out() {
    let (_server, owner) = start().await;
    // Long enough to go on in further segments.
    let keywords = Vec::from_iter((0..1200).map(|number| format!("-XMP:Subject={number:a>60}")));
    let fields = Vec::from_iter(keywords.iter().map(String::as_str).chain(["-XMP:Subject=private"]));
    let file = written(&pictures::encode(pictures::quarters(8, 8), ImageFormat::Jpeg), "jpg", &fields);
    let uploaded: Uploaded =
        owner.upload_with("a", &file, &[("embedded", "true"), ("tags", "zebra")]).await.parsed(201);
    assert_eq!(
        (uploaded.image.tags.len(), &uploaded.image.tags[198..]),
        (200, &["private", "zebra"].map(String::from)[..])
    );
    assert!(uploaded.warnings.concat().contains("at most 200 tags"));
}

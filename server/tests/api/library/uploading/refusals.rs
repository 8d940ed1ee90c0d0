//! Uploads that must fail: each says why, and leaves nothing behind.

use std::path::PathBuf;

use futures_util::stream;
use image::ImageFormat;
use reqwest::{
    Body, Method,
    multipart::{Form, Part},
};
use serde_json::json;
use tokio::{io::AsyncWriteExt, net::TcpStream};

use crate::{
    library::{
        calls::{IMAGES, file_part, start, stored_files},
        pictures,
    },
    support::{API_TOKEN, Server, Setup, eventually},
};

#[track_caller]
fn assert_nothing_is_stored(server: &Server) {
    assert_eq!(stored_files(&server.setup), [] as [PathBuf; 0]);
}

#[tokio::test]
async fn what_is_not_a_picture_is_refused_by_name() {
    let (server, owner) = start().await;
    let files: [(&[u8], &str); 9] = [
        (b"<?xml version=\"1.0\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\"/>", "SVG"),
        (b"\0\0\0\x18ftypmp42\0\0\0\0mp42isom", "MP4 video"),
        (b"\0\0\0\x14ftypqt  \0\0\0\0qt  ", "(MOV) video"),
        (b"\x1a\x45\xdf\xa3 webm", "WebM"),
        (b"%PDF-1.7", "PDF"),
        (b"<!DOCTYPE html><p>Not found", "HTML"),
        (b"II*\0\x10\0\0\0CR\x02\0", "raw file"),
        (b"II*\0\x08\0\0\0\x01\0\xfe\0\x04\0\x01\0\0\0\x01\0\0\0\0\0\0\0", "raw file"),
        (b"BMX bikes for sale, all sizes", "not a picture"),
    ];
    for (bytes, kind) in files {
        let detail = owner.upload("photo.jpg", bytes, "").await.refused(415, "unsupported_type");
        assert!(detail.contains(kind), "{detail}");
    }
    assert_nothing_is_stored(&server);
}

#[tokio::test]
async fn empty_and_cut_off_files_are_refused() {
    let (server, owner) = start().await;
    assert_eq!(owner.upload("a.jpg", b"", "").await.refused(422, "invalid_image"), "This file is empty");
    for format in [ImageFormat::Jpeg, ImageFormat::Png, ImageFormat::Gif, ImageFormat::WebP, ImageFormat::Bmp]
    {
        let whole = pictures::encode(pictures::quarters(64, 64), format);
        let detail =
            owner.upload("a", &whole[..whole.len() * 9 / 10], "").await.refused(422, "invalid_image");
        assert!(detail.contains("cut off"), "{detail}");
    }
    assert_nothing_is_stored(&server);
}

#[tokio::test]
async fn a_file_of_exactly_the_limit_passes_and_one_byte_more_does_not() {
    let server = Setup::owner().env("MAX_UPLOAD_BYTES", 300_000).start().await;
    let owner = server.owner().await;
    let padded = |length| {
        let mut bytes = pictures::named("cat");
        bytes.resize(length, 0);
        bytes
    };
    for length in [300_001, 3_000_000] {
        assert!(
            owner.upload("a", &padded(length), "").await.refused(413, "too_large").contains("300000 bytes")
        );
        let of_unknown_length = Body::wrap_stream(stream::iter([Ok::<_, std::io::Error>(padded(length))]));
        owner
            .send_form(Form::new().part("file", Part::stream(of_unknown_length)))
            .await
            .refused(413, "too_large");
    }
    assert_nothing_is_stored(&server);
    assert_eq!(owner.add_file("a", &padded(300_000)).await.size_bytes, 300_000);
    assert_eq!(
        owner.get("/api/v1/limits").await.ok(),
        json!({"maxUploadBytes": 300_000, "maxPixels": 210_000_000})
    );
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs heif-enc")]
async fn too_many_pixels_are_refused_from_the_header_alone() {
    let server = Setup::owner().env("MAX_PIXELS", 4096).start().await;
    let owner = server.owner().await;
    let over = |format| pictures::encode(pictures::quarters(66, 64), format);
    let mut files =
        Vec::from([ImageFormat::Jpeg, ImageFormat::Png, ImageFormat::WebP, ImageFormat::Tiff].map(over));
    files.push(pictures::heif(&over(ImageFormat::Png), "heic"));
    // A few bytes that claim to be 65,535 pixels square, which would take 17 GB.
    let mut boastful = over(ImageFormat::Gif);
    boastful[6..10].fill(0xFF);
    files.push(boastful);
    for bytes in files {
        let detail = owner.upload("a", &bytes, "").await.refused(413, "too_large");
        assert!(detail.contains("the limit is 4096"), "{detail}");
    }
    assert_nothing_is_stored(&server);
    owner.add_file("a", &pictures::encode(pictures::quarters(64, 64), ImageFormat::Png)).await;
}

#[tokio::test]
async fn a_wrong_form_says_what_is_wrong() {
    let (server, owner) = start().await;
    let with_file = || Form::new().part("file", file_part("a", &pictures::named("a")));
    let too_many = Vec::from_iter((0..201).map(|number| number.to_string())).join(",");
    for (form, code, words) in [
        (Form::new().text("tags", "a"), "invalid_request", "no file"),
        (with_file().part("file", file_part("b", b"b")), "invalid_request", "one file"),
        (with_file().text("tag", "private"), "invalid_request", "file and tags"),
        (with_file().text("tags", "a\"b"), "invalid_tag", "double quote"),
        (with_file().text("tags", too_many), "invalid_tag", "200"),
        (with_file().part("tags", Part::bytes(&b"caf\xe9"[..])), "invalid_tag", "UTF-8"),
    ] {
        let detail = owner.send_form(form).await.refused(422, code);
        assert!(detail.contains(words), "{detail}");
    }
    owner.send_form(with_file().text("tags", " ".repeat(300_000))).await.refused(413, "too_large");
    owner.post(IMAGES, json!({})).await.refused(415, "unsupported_type");
    let unfinished =
        owner.request(Method::POST, IMAGES).header("content-type", "multipart/form-data; boundary=b");
    let unfinished = unfinished.body("--b\r\ncontent-disposition: form-data; name=file\r\n\r\nabc");
    owner.send(unfinished).await.refused(422, "invalid_request");
    assert_nothing_is_stored(&server);
}

#[tokio::test]
async fn a_client_that_hangs_up_halfway_leaves_nothing() {
    let server = Setup::owner().env("API_BEARER_TOKEN", API_TOKEN).start().await;
    let mut connection = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
    let start = format!(
        "POST {IMAGES} HTTP/1.1\r\nhost: localhost\r\nauthorization: Bearer {API_TOKEN}\r\ncontent-length: 900000\r\n\
         content-type: multipart/form-data; boundary=b\r\n\r\n--b\r\ncontent-disposition: form-data; name=file\r\n\r\n"
    );
    connection.write_all(&[start.as_bytes(), &[7; 100_000]].concat()).await.unwrap();
    let has_grown = |path: &PathBuf| path.metadata().unwrap().len() > 50_000;
    eventually("the upload to reach the disk", async || {
        stored_files(&server.setup).into_iter().find(has_grown)
    })
    .await;

    drop(connection);
    eventually("it to be removed", async || stored_files(&server.setup).is_empty().then_some(())).await;
}

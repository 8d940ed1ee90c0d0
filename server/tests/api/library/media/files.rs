//! Thumbnails, full files and originals, as HTTP.

use std::fs;

use image::{GenericImageView, ImageFormat};
use percent_encoding::percent_decode_str;
use picket_api::library::Image;
use reqwest::Method;

use crate::{
    library::{
        calls::{IMAGES, start, stored_files, url},
        pictures,
    },
    support::Setup,
};

#[tokio::test]
async fn thumbnails_fit_their_size_and_are_never_enlarged() {
    let (_server, owner) = start().await;
    let wide = owner.add_file("wide", &pictures::jpeg(&pictures::quarters(1300, 130), |_| {})).await;
    let thin = owner.add_file("thin", &pictures::encode(pictures::quarters(1, 1000), ImageFormat::Png)).await;
    for (image, size, expected) in [
        (&wide, "", (400, 40)),
        (&wide, "?size=800", (800, 80)),
        (&wide, "?size=1600", (1300, 130)),
        (&thin, "?size=400", (1, 400)),
    ] {
        let reply = owner.get(&format!("{}{size}", image.thumbnail_url)).await;
        assert_eq!(reply.expect(200).header("content-type"), "image/webp");
        assert_eq!(image::guess_format(&reply.body).unwrap(), ImageFormat::WebP);
        assert_eq!(pictures::shown(&reply.body).dimensions(), expected);
    }
    assert!(
        owner.get(&url(&wide, "/thumbnail?size=500")).await.refused(422, "invalid_request").contains("800")
    );
}

#[tokio::test]
async fn files_answer_to_versions_and_ranges() {
    let (_server, owner) = start().await;
    // Stripping makes this file of several pieces, and the padding makes it several chunks long.
    let bytes = pictures::jpeg(&pictures::quarters(32, 32), |jpeg| {
        jpeg.add_exif_metadata(&pictures::exif(1)).unwrap();
        jpeg.add_icc_profile(&Vec::from_iter((0..600_000_u32).map(|number| (number % 251) as u8))).unwrap();
    });
    let image = owner.add_file("a.jpg", &bytes).await;
    for path in [&image.file_url, &url(&image, "/original"), &image.thumbnail_url] {
        let whole = owner.get(path).await;
        let length = whole.expect(200).body.len();
        assert_eq!(owner.call(Method::HEAD, path).await.header("content-length"), length.to_string());
        let unchanged = owner.with_header("if-none-match", whole.header("etag")).get(path).await;
        assert_eq!((unchanged.status, unchanged.body.len()), (304, 0));

        for (first, last) in [(0, 0), (10, 60), (30, length - 2), (length - 1, length - 1)] {
            let part = owner.with_header("range", &format!("bytes={first}-{last}")).get(path).await;
            assert_eq!(part.expect(206).header("content-range"), format!("bytes {first}-{last}/{length}"));
            assert!(part.body == whole.body[first..=last]);
        }
        let beyond = owner.with_header("range", &format!("bytes={length}-")).get(path).await;
        assert_eq!(beyond.expect(416).header("content-range"), format!("bytes */{length}"));
    }
}

#[tokio::test]
async fn a_name_comes_back_exactly_and_is_never_part_of_a_path() {
    const NAME: &str = "Urząd, \"写真\" 100%.jpg";
    let (server, owner) = start().await;
    // As browsers send it, and as other clients do.
    for (width, sent) in [(8, NAME.replace('"', "%22")), (9, NAME.replace('"', "\\\""))] {
        let head =
            format!("--b\r\ncontent-disposition: form-data; name=\"file\"; filename=\"{sent}\"\r\n\r\n");
        let body =
            [head.as_bytes(), &pictures::jpeg(&pictures::quarters(width, 8), |_| {}), b"\r\n--b--"].concat();
        let request =
            owner.request(Method::POST, IMAGES).header("content-type", "multipart/form-data; boundary=b");
        let image: Image = owner.send(request.body(body)).await.parsed(201);
        assert_eq!(image.filename, NAME);

        for (rest, kind) in
            [("/file", "inline"), ("/file?download=true", "attachment"), ("/original", "attachment")]
        {
            let reply = owner.get(&url(&image, rest)).await;
            let (plain, exact) =
                reply.header("content-disposition").split_once("; filename*=UTF-8''").unwrap();
            assert_eq!(plain, format!("{kind}; filename=\"Urz_d_ ____ 100_.jpg\""));
            assert_eq!(percent_decode_str(exact).decode_utf8().unwrap(), NAME);
        }
    }
    let stored = stored_files(&server.setup);
    assert!(stored.iter().all(|path| path.file_name().unwrap().is_ascii()), "{stored:?}");
}

#[tokio::test]
async fn lost_derived_files_are_made_again_and_a_lost_original_is_an_error() {
    let (server, owner) = start().await;
    let image =
        owner.add_file("a.bmp", &pictures::encode(pictures::quarters(16, 16), ImageFormat::Bmp)).await;
    let fetch = async || (owner.bytes(&image.thumbnail_url).await, owner.bytes(&image.file_url).await);
    let before = fetch().await;
    fs::remove_dir_all(server.setup.storage().join("derived")).unwrap();
    assert_eq!(fetch().await, before);

    fs::remove_dir_all(server.setup.storage().join("originals")).unwrap();
    owner.get(&url(&image, "/original")).await.refused(500, "internal");
    assert!(server.log().contains("picket verify"));
}

/// The pool would stand in unnoticed, at a quarter of the speed.
#[tokio::test]
async fn on_sqlite_the_session_the_person_and_the_image_are_read_directly() {
    let server = Setup::accounts().on_local_backend().start().await;
    let admin = server.first_admin().await;
    let image = admin.add("cat.png", "cat").await;
    for rest in ["", "/thumbnail"] {
        admin.get(&url(&image, rest)).await.expect(200);
    }
    assert!(!server.log().contains("a direct read failed"));

    server.setup.execute("ALTER TABLE images RENAME TO away").await;
    assert!(admin.get(&url(&image, "")).await.status >= 500);
    assert!(server.log().contains("a direct read failed"));
}

#[tokio::test]
async fn if_match_is_honoured_and_head_takes_no_range() {
    let (_server, owner) = start().await;
    let image = owner.add("one", "").await;
    for path in [&image.file_url, &image.thumbnail_url, &url(&image, "/original")] {
        let whole = owner.get(path).await;
        owner.with_header("if-match", whole.header("etag")).get(path).await.expect(200);
        owner.with_header("if-match", "\"another\"").get(path).await.refused(412, "precondition_failed");
        let head = owner.with_header("range", "bytes=0-3").call(reqwest::Method::HEAD, path).await;
        assert_eq!(head.expect(200).header("content-length"), whole.body.len().to_string());
    }
}

//! The kinds of file that phones, cameras and scanners make, from `tests/cases`.

use std::{fs, path::PathBuf};

use image::{DynamicImage, GenericImageView};
use picket_api::library::Image;

use crate::{
    library::{
        calls::start,
        pictures::{self, assert_close, contains, shown},
    },
    support::{Client, Setup},
};

const CHART: [[u8; 3]; 4] = [[200, 60, 40], [60, 170, 70], [50, 80, 200], [220, 200, 90]];

pub fn path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

pub fn case(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap()
}

fn quarters(picture: &DynamicImage) -> [[u8; 4]; 4] {
    [(1, 1), (3, 1), (1, 3), (3, 3)]
        .map(|(x, y)| picture.get_pixel(picture.width() * x / 4, picture.height() * y / 4).0)
}

/// The thumbnail and the full size, as a browser shows them that heeds no EXIF.
async fn both(owner: &Client, name: &str) -> [DynamicImage; 2] {
    let reply = owner.upload(name, &case(name), "").await;
    assert_eq!(reply.status, 201, "{name}: {}", reply.text());
    let image: Image = reply.parsed(201);
    [owner.bytes(&image.thumbnail_url).await, owner.bytes(&image.file_url).await]
        .map(|bytes| image::load_from_memory(&bytes).unwrap())
}

#[track_caller]
fn assert_shows(picture: &DynamicImage, expected: [[u8; 3]; 4], tolerance: u8, name: &str) {
    assert_eq!(picture.dimensions(), (96, 64), "{name}");
    for ([red, green, blue, _], colour) in quarters(picture).into_iter().zip(expected) {
        assert_close([red, green, blue], colour, tolerance, name);
    }
}

#[tokio::test]
async fn each_shows_the_chart() {
    let (_server, owner) = start().await;
    let names = "samsung-panorama.jpg samsung-panorama-leak.jpg no-end-marker.jpg p3-nclx.avif animated.avif \
                 second-is-primary.avif limited-709.avif turned.webp jpeg-in.tif palette.tif palette-4-bit.tif \
                 big.tif planar-tiles.tif";
    for name in names.split(' ') {
        both(&owner, name).await.iter().for_each(|picture| assert_shows(picture, CHART, 6, name));
    }
    // Browsers apply its code points themselves, so only the thumbnail is converted.
    assert_shows(&both(&owner, "p3-cicp.png").await[0], CHART, 6, "p3-cicp.png");
}

#[tokio::test]
async fn heic_needs_no_other_program() {
    let server = Setup::owner().env("PATH", "/nowhere").start().await;
    let owner = server.owner().await;
    for name in ["ios18.heic", "second-is-primary.heic", "p3-nclx.heic"] {
        both(&owner, name).await.iter().for_each(|picture| assert_shows(picture, CHART, 6, name));
    }
}

#[tokio::test]
async fn libheif_gets_a_heic_that_the_built_in_decoder_turns_down() {
    // A HEIF file with AV1 inside, which does not call itself an AVIF.
    let mut bytes = case("limited-709.avif");
    let brands = u32::from_be_bytes(*bytes.first_chunk().unwrap()) as usize;
    bytes[8..brands]
        .as_chunks_mut()
        .0
        .iter_mut()
        .filter(|brand| *brand == b"avif")
        .for_each(|brand| *brand = *b"heic");
    let without = Setup::owner().env("PATH", "/nowhere").start().await;
    let detail = without.owner().await.upload("a", &bytes, "").await.refused(415, "unsupported_type");
    assert!(detail.contains("this kind of HEIC") && detail.contains("libheif-examples"), "{detail}");

    let (_server, owner) = start().await;
    let image = owner.add_file("a", &bytes).await;
    assert_shows(&shown(&owner.bytes(&image.file_url).await), CHART, 6, "by libheif");
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_decoder_has_limits_and_none_of_the_servers_secrets() {
    use std::os::unix::fs::PermissionsExt;
    let setup = Setup::owner();
    let script =
        format!("#!/bin/sh\n(ulimit -d; ulimit -t; export) > {:?}\nkill -SEGV $$\n", setup.path("seen"));
    let setup = setup.file("bin/heif-dec", script);
    fs::set_permissions(setup.path("bin/heif-dec"), fs::Permissions::from_mode(0o755)).unwrap();
    let programs = setup.path("bin");
    let server = setup.env("PATH", programs.display()).start().await;

    let detail =
        server.owner().await.upload("a", &case("p3-nclx.avif"), "").await.refused(422, "invalid_image");
    assert!(detail.contains("cannot read this AVIF") && !detail.contains("damaged"), "{detail}");
    let seen = fs::read_to_string(server.setup.path("seen")).unwrap();
    let kibibytes = 512 * 1024 + 96 * 64 * 64 / 1024;
    assert!(seen.starts_with(&format!("{kibibytes}\n480\n")) && !seen.contains("JWT"), "{seen}");
}

#[tokio::test]
async fn hdr_keeps_its_hues_and_grey_its_full_range() {
    let (_server, owner) = start().await;
    for name in ["hdr-pq.avif", "hdr-hlg.heic"] {
        both(&owner, name).await.iter().for_each(|picture| assert_shows(picture, CHART, 16, name));
    }
    for picture in both(&owner, "grey-limited.avif").await {
        let levels = quarters(&picture).map(|pixel| pixel[0]);
        assert!(
            levels.iter().any(|level| *level <= 2) && levels.iter().any(|level| *level >= 253),
            "{levels:?}"
        );
    }
}

#[tokio::test]
async fn scans_in_black_and_white_or_with_transparency_look_as_they_should() {
    let (_server, owner) = start().await;
    for name in ["fax-g3.tif", "fax-g3-2d.tif", "fax-g4-reversed.tif", "fax-plain.tif"] {
        for picture in both(&owner, name).await {
            assert_shows(&picture, [[0; 3], [255; 3], [0; 3], [255; 3]], 3, name);
        }
    }
    for (name, pixel) in [("premultiplied.tif", [199, 60, 40, 128]), ("grey-alpha.tif", [90, 90, 90, 128])] {
        assert_eq!(quarters(&both(&owner, name).await[1]), [pixel; 4], "{name}");
    }
}

#[tokio::test]
async fn what_is_refused_is_named_and_not_called_damaged() {
    let (_server, owner) = start().await;
    for (name, kind) in
        [("arithmetic.jpg", "arithmetic"), ("raw-first.dng", "raw file"), ("lab.tif", "Lab colour")]
    {
        let detail = owner.upload(name, &case(name), "").await.refused(415, "unsupported_type");
        assert!(detail.contains(kind), "{detail}");
    }
}

#[tokio::test]
async fn a_photo_of_200_megapixels_is_within_the_default_limit() {
    let (_server, owner) = start().await;
    let image = owner.add_file("a.jpg", &case("200mp.jpg")).await;
    assert!(u64::from(image.width) * u64::from(image.height) > 199_000_000);
}

#[tokio::test]
async fn a_trailer_that_an_earlier_version_served_is_served_no_more() {
    let (server, owner) = start().await;
    let bytes = case("samsung-panorama-leak.jpg");
    let image = owner.add_file("a.jpg", &bytes).await;
    let is_recipe = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "json");
    let recipe = crate::library::calls::stored_files(&server.setup).into_iter().find(is_recipe).unwrap();
    let all = serde_json::json!({"format": "jpeg", "pieces": [{"kept": {"start": 0, "end": bytes.len()}}]});
    fs::write(recipe, all.to_string()).unwrap();

    let file = server.visitor().bytes(&image.file_url).await;
    assert!(contains(&bytes, "+12.3456-034.5678") && !contains(&file, "+12.3456"));
    assert_shows(&pictures::shown(&file), CHART, 6, "the copy");
}

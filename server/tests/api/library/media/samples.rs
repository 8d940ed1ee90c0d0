//! Real files, from a folder that is not part of the repository. Its `expected.tsv` has a line for each:
//! file, upright width and height, frames, whether it holds a location, and any mean colour as `r,g,b`.

use std::{env, fs, io::Write, path::Path};

use image::{DynamicImage, GenericImageView};
use picket_api::library::Image;

use super::location::has_gps;
use crate::library::{
    calls::{start, url},
    pictures::{self, assert_close, mean_colour, shown},
};

#[tokio::test]
async fn every_sample_agrees_with_its_line() {
    let Some(folder) = env::var_os("PICKET_SAMPLE_IMAGES").filter(|folder| !folder.is_empty()) else {
        // Written past the test harness, which would hide it.
        let notice =
            "\nNOT RUN: the test of real files. Set PICKET_SAMPLE_IMAGES to a folder with an expected.tsv.\n";
        return std::io::stderr().write_all(notice.as_bytes()).unwrap();
    };
    let folder = Path::new(&folder);
    let (_server, owner) = start().await;
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(table.lines().count() > 1);
    let mut first_landscape = None;

    for line in table.lines().skip(1) {
        let [name, width, height, frames, has_location, colour] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line:?} does not have six columns");
        };
        let bytes = fs::read(folder.join(name)).unwrap();
        let reply = owner.upload(name, &bytes, "").await;
        assert!([200, 201].contains(&reply.status), "{name}: {}", reply.text());
        let image: Image = reply.parsed(reply.status);
        assert_eq!((image.width, image.height), (width.parse().unwrap(), height.parse().unwrap()), "{name}");
        assert!(owner.bytes(&url(&image, "/original")).await == bytes, "{name}");

        let file = owner.bytes(&image.file_url).await;
        assert!(!has_gps(&file) && (has_location == "no" || has_gps(&bytes)), "{name}");
        assert_eq!(image.animated, frames != "1", "{name}");
        if image.animated {
            assert_eq!(pictures::count_frames(&file).to_string(), frames, "{name}");
        }

        let thumbnail = shown(&owner.bytes(&image.thumbnail_url).await);
        assert_eq!(
            thumbnail.width().max(thumbnail.height()),
            image.width.max(image.height).min(400),
            "{name}"
        );
        if let [red, green, blue] = colour.split(',').flat_map(str::parse).collect::<Vec<u8>>()[..] {
            assert_close(mean_colour(&thumbnail), [red, green, blue], 4, name);
        }
        if name.contains("Landscape_") {
            let corners = corner_colours(&thumbnail);
            for (corner, expected) in corners.into_iter().zip(*first_landscape.get_or_insert(corners)) {
                assert_close(corner, expected, 6, name);
            }
        } else {
            assert_eq!(shown(&file).dimensions(), (image.width, image.height), "{name}");
        }
    }
}

fn corner_colours(picture: &DynamicImage) -> [[u8; 3]; 4] {
    let (width, height) = (picture.width() / 4, picture.height() / 4);
    [(0, 0), (3, 0), (0, 3), (3, 3)]
        .map(|(x, y)| mean_colour(&picture.crop_imm(x * width, y * height, width, height)))
}

//! Tests with files that are truncated, corrupt or malicious.

use std::io::Cursor;

use image::{ImageFormat, RgbImage};
use memchr::memmem;
use picket_query::Format;
use proptest::{
    prelude::*,
    sample::{Index, select},
    test_runner::RngSeed,
};

use super::{PROGRESSIVE, sample, samples, served, upload};
use crate::{
    detect_format,
    error::{Error, Result, catch_panic},
    prepare::{prepare, prepare_stored},
    strip::strip,
};

#[test]
fn a_panic_is_one_unreadable_file() {
    let outcome: Result<()> = catch_panic(Format::Png, || panic!("a decoder gave up"));
    assert!(matches!(outcome, Err(Error::InvalidImage(_))));
}

#[test]
fn a_file_cut_off_anywhere_is_refused_unless_it_has_every_pixel() {
    let pixels =
        |bytes: &[u8]| upload(bytes).map(|ready| image::load_from_memory(&served(bytes, ready)).unwrap());
    for whole in samples() {
        let (format, expected) = (detect_format(&whole).unwrap(), pixels(&whole).unwrap());
        // These bytes hold no pixels: the end marker, and before it a GIF's empty block or a PNG's checksums.
        let dispensable = match format {
            Format::Jpeg | Format::Gif => 2,
            Format::Png => 20,
            _ => 0,
        };
        for length in 0..whole.len() {
            match pixels(&whole[..length]) {
                Ok(shown) => assert!(shown == expected, "{format} cut at {length} of {}", whole.len()),
                Err(Error::InvalidImage(_) | Error::UnsupportedType(_))
                    if length < whole.len() - dispensable => {}
                Err(error) => panic!("{format} cut at {length} of {}: {error}", whole.len()),
            }
        }
    }
}

#[test]
fn nothing_that_follows_makes_half_a_jpeg_whole_but_one_that_is_stored_stays_readable() {
    let whole = sample(ImageFormat::Jpeg);
    for ending in [&b"\xFF\xD9"[..], &[0; 2000], &[&whole[..], &whole].concat()] {
        let half = [&whole[..whole.len() - 100], ending].concat();
        assert!(upload(&half).err().unwrap().to_string().contains("cut off"));
        assert!(prepare_stored(&half, 10_000, &std::env::temp_dir()).unwrap().copy.is_some());
    }
}

#[test]
fn a_webp_header_of_the_wrong_length_is_refused_and_not_copied() {
    let webp = b"RIFF\x1e\0\0\0WEBPVP8X\0\0\0\0junk\x02\0\0\0..VP8L\0\0\0\0";
    let error = strip(webp, Format::Webp, 10_000).err().unwrap();
    assert!(error.to_string().contains("wrong length"), "{error}");
}

#[test]
fn a_side_has_a_limit_however_thin_the_picture() {
    let strip_of = |width: u32| {
        let mut png = Cursor::new(Vec::new());
        RgbImage::new(width, 1).write_to(&mut png, ImageFormat::Png).unwrap();
        prepare(png.get_ref(), 1 << 20, &std::env::temp_dir())
    };
    assert_eq!(strip_of(65_535).unwrap().shape.width, 65_535);
    assert!(strip_of(65_536).err().unwrap().to_string().contains("limit for a side is 65535"));
}

#[test]
fn a_file_built_to_be_slow_is_refused_before_it_is_decoded() {
    let scans = Vec::from_iter(memmem::find_iter(PROGRESSIVE, b"\xFF\xDA"));
    let (start, end) = PROGRESSIVE.split_at(scans[1]);
    let table_and_comment = b"\xFF\xDD\0\x04\0\0\xFF\xFE\0\x02";
    for (filler, cause) in
        [(start[scans[0]..].repeat(100), "100 scans"), (table_and_comment.repeat(5000), "too many parts")]
    {
        let error = upload(&[start, &filler, end].concat()).err().unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 800, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn damage_is_never_the_servers_fault(mut bytes in select(samples()), damage in any::<[(Index, u8); 3]>()) {
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        // Stripping must not panic, so it runs here without `catch_panic`.
        if let Ok(Ok(stripped)) = detect_format(&bytes).map(|format| strip(&bytes, format, 10_000)) {
            prop_assert!(!stripped.assemble(&bytes).is_empty());
        }
        prop_assert!(!matches!(upload(&bytes), Err(Error::Internal(_))));
    }
}

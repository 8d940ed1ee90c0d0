//! Damaged files. Sound ones are tested through the API, in `tests/api/library`.

use std::io::Cursor;

use image::{ImageFormat, Rgb, RgbImage};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};

use super::*;

const FORMATS: [ImageFormat; 6] = [
    ImageFormat::Jpeg,
    ImageFormat::Png,
    ImageFormat::Gif,
    ImageFormat::WebP,
    ImageFormat::Bmp,
    ImageFormat::Tiff,
];

fn sample(format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbImage::from_fn(8, 6, |x, y| Rgb([x as u8 * 30, y as u8 * 40, 90]))
        .write_to(&mut bytes, format)
        .unwrap();
    bytes.into_inner()
}

fn prepare_small(bytes: &[u8]) -> Result<Prepared> {
    prepare(bytes, 10_000, &std::env::temp_dir())
}

#[test]
fn a_panic_is_one_damaged_file() {
    let outcome: Result<()> = surviving_panics(|| panic!("a decoder gave up"));
    assert!(matches!(outcome, Err(Error::InvalidImage(_))));
}

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    for format in FORMATS {
        let whole = sample(format);
        assert!(prepare_small(&whole).is_ok(), "{format:?}");
        // A GIF needs no trailer, nor a TIFF the closing pointer to a next page.
        let optional = match format {
            ImageFormat::Gif => 1,
            ImageFormat::Tiff => 4,
            _ => 0,
        };
        for length in 0..whole.len() - optional {
            let outcome = prepare_small(&whole[..length]).map(|prepared| prepared.shape);
            let is_refused = matches!(outcome, Err(Error::InvalidImage(_) | Error::UnsupportedType(_)));
            assert!(is_refused, "{format:?} cut at {length} of {}: {outcome:?}", whole.len());
        }
    }
}

#[test]
fn a_webp_header_of_the_wrong_length_is_refused_and_not_copied() {
    let webp = b"RIFF\x1e\0\0\0WEBPVP8X\0\0\0\0junk\x02\0\0\0..VP8L\0\0\0\0";
    let refusal = strip::strip(webp, Format::Webp, Exif::read).err().unwrap();
    assert!(refusal.to_string().contains("wrong length"), "{refusal}");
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
    let jpeg = sample(ImageFormat::Jpeg);
    let (start, end) = jpeg.split_at(jpeg.len() - 2);
    let scan = &start[memchr::memmem::find(start, b"\xFF\xDA").unwrap()..];
    let table_and_comment = b"\xFF\xDD\0\x04\0\0\xFF\xFE\0\x02";
    for (filler, cause) in
        [(scan.repeat(100), "100 scans"), (table_and_comment.repeat(5000), "too many parts")]
    {
        let refusal = prepare_small(&[start, &filler, end].concat()).err().unwrap();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn damage_is_never_the_servers_fault(format in 0..FORMATS.len(), damage in any::<[(Index, u8); 3]>()) {
        let mut bytes = sample(FORMATS[format]);
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        // Our own walk through a file must hold without the net that decoders get.
        if let Ok(Ok(stripped)) = Format::detect(&bytes).map(|format| strip::strip(&bytes, format, Exif::read)) {
            let is_within = |piece: &Piece| !matches!(piece, Piece::Kept(range) if range.end > bytes.len() as u64);
            prop_assert!(stripped.pieces.iter().all(is_within));
        }
        prop_assert!(!matches!(prepare_small(&bytes), Err(Error::Internal(_))));
    }
}

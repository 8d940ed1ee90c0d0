//! Tests that data appended to a picture never reaches a viewer.

use image::{Frame, ImageFormat, codecs::gif::GifEncoder};
use memchr::memmem;
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use super::{PROGRESSIVE, picture, sample, samples, served, upload};

const MARK: &[u8] = b"+12.3456-034.5678/";
/// The bytes that would end a JPEG, a GIF and a PNG, if the trailer were mistaken for their data.
const END_MARKERS: [&[u8]; 4] = [b"", b"\xFF\xD9", b"\0;", b"\0\0\0\0IEND\xAE\x42\x60\x82"];

fn animations() -> [Vec<u8>; 2] {
    let frames = [picture(), image::imageops::rotate180(&picture())];
    let mut gif = Vec::new();
    let with_alpha = frames.clone().map(|frame| Frame::new(image::DynamicImage::from(frame).into_rgba8()));
    GifEncoder::new(&mut gif).encode_frames(with_alpha).unwrap();
    let config = webp::WebPConfig::new().unwrap();
    let mut webp = webp::AnimEncoder::new(24, 16, &config);
    for (frame, time) in frames.iter().zip([0, 100]) {
        webp.add_frame(webp::AnimFrame::from_rgb(frame, 24, 16, time));
    }
    [gif, webp.encode().to_vec()]
}

#[test]
fn a_file_whose_end_is_certain_is_served_as_it_is() {
    let (jpeg, png, gif) = (sample(ImageFormat::Jpeg), sample(ImageFormat::Png), sample(ImageFormat::Gif));
    let [moving_gif, _] = animations();
    for (whole, end_bytes) in [(&jpeg[..], 2), (PROGRESSIVE, 2), (&png, 12), (&gif, 1), (&moving_gif, 1)] {
        for bytes in [whole, &[whole, MARK].concat(), &whole[..whole.len() - end_bytes]] {
            assert!(served(bytes, upload(bytes).unwrap()) == whole);
        }
    }
}

#[test]
fn a_gif_whose_frames_hold_spare_pixels_is_taken_and_still_moves() {
    for count in [1, 3] {
        let mut gif = Vec::new();
        let frame = Frame::new(image::DynamicImage::from(picture()).into_rgba8());
        GifEncoder::new(&mut gif).encode_frames(vec![frame; count]).unwrap();
        let frames = Vec::from_iter(memmem::find_iter(&gif, b"\x2C\0\0\0\0\x18\0\x10\0"));
        assert_eq!(frames.len(), count);
        // Each now claims a row less than it has.
        frames.into_iter().for_each(|start| gif[start + 7] -= 1);
        let prepared = upload(&gif).unwrap();
        assert_eq!(prepared.shape.animated, count > 1);
        assert!(image::load_from_memory(&served(&gif, prepared)).is_ok());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1200, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_marked_trailer_after_any_picture_whole_or_lacking_its_end_is_left_out(
        whole in select([samples(), animations().into()].concat()),
        lacking in prop_oneof![0..3_usize, 0..40_usize],
        before in prop_oneof![Just(Vec::new()), vec(any::<u8>(), 0..20)],
        after in prop_oneof![vec(any::<u8>(), 0..40), vec(Just(0), 0..600)],
        marks in 1..=2_usize,
        end_marker in select(&END_MARKERS[..]),
    ) {
        let bytes = [&whole[..whole.len() - lacking], &before, &MARK.repeat(marks), &after, end_marker].concat();
        match upload(&bytes) {
            Ok(prepared) => {
                let file = served(&bytes, prepared);
                prop_assert!(MARK.windows(6).all(|part| memmem::find(&file, part).is_none()));
                prop_assert!(image::load_from_memory(&file).is_ok());
            }
            Err(error) => {
                // A WebP ends with pixels, and in a GIF a comma begins a further frame.
                let has_comma = bytes[whole.len() - lacking..].contains(&b',');
                let may_lack_pixels = whole.starts_with(b"RIFF") || (whole.starts_with(b"GIF") && has_comma);
                prop_assert!(lacking > 2 || (lacking > 0 && may_lack_pixels), "{error}");
            }
        }
    }
}

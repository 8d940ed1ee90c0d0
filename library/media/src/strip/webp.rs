//! Strips a WebP, which is a header with the file's length, followed by chunks that have no checksums.

use super::stripped::{Ending, StripError, Stripped, array, is_padding};
use crate::{container::chunks, public_exif::PublicExif, recipe::Piece};

const PIXELS: [&[u8; 4]; 3] = [b"VP8 ", b"VP8L", b"ANMF"];
/// The chunks for transparency, colour and looping.
const ALSO_NEEDED: [&[u8; 4]; 3] = [b"ALPH", b"ICCP", b"ANIM"];

/// The length of the optional first chunk, `VP8X`, whose flags say which other chunks follow.
const FEATURES_BYTES: usize = 18;
const FLAGS_OFFSET: usize = 8;
const HAS_EXIF: u8 = 0x08;
const HAS_XMP: u8 = 0x04;

pub fn strip(bytes: &[u8]) -> Result<Stripped, StripError> {
    let mut stripped = Stripped::default();
    let mut features: Option<[u8; FEATURES_BYTES]> = None;
    // A frame is confirmed to hold no trailer if the file ends with it, or if a known chunk follows it.
    let (mut kept, mut frames, mut is_confirmed) = (Vec::new(), 0, false);
    for chunk in chunks::of_webp(bytes) {
        match &chunk.name {
            b"VP8X" if chunk.range.len() != FEATURES_BYTES => {
                return Err(StripError::Damaged("its header has the wrong length"));
            }
            b"VP8X" if chunk.range.start == 12 => features = Some(array(bytes, 12)?),
            b"EXIF" if features.is_some() && chunk.has_whole_body => {
                stripped.exif = PublicExif::read(chunk.body)
            }
            name if PIXELS.contains(&name) || ALSO_NEEDED.contains(&name) => {
                if !chunk.has_whole_body {
                    return Err(StripError::Truncated);
                }
                stripped.animated |= name == b"ANIM";
                frames += usize::from(PIXELS.contains(&name));
                let end = chunk.range.start + 8 + chunk.body.len();
                is_confirmed = matches!(bytes[end..], [] | [0]);
                kept.push(chunk.range.start..end);
            }
            _ => {}
        }
        is_confirmed |= matches!(&chunk.name, b"EXIF" | b"XMP " | b"PSAI" | b"C2PA");
    }
    let is_short = bytes.len() + 1 < chunks::webp_length(bytes);
    match (frames, is_confirmed) {
        (0, _) => return Err(StripError::Truncated),
        _ if is_short && stripped.animated && kept.last().is_some_and(|last| last.end + 8 > bytes.len()) => {
            return Err(StripError::Truncated);
        }
        (1, false) => stripped.downgrade_ending(Ending::Uncertain),
        // Drop the doubtful last frame, because a re-encoded copy would not be animated at all.
        (_, false) => _ = kept.pop(),
        (_, true) => {}
    }
    for range in kept {
        let padding = range.len() % 2;
        if bytes.get(range.end..range.end + padding).is_some_and(is_padding) {
            stripped.keep(range.start..range.end + padding)?;
        } else {
            stripped.keep(range)?;
            stripped.add(&[0]);
        }
    }
    if stripped.animated {
        // Browsers ignore the orientation, and an animation cannot be re-encoded to apply it.
        stripped.exif = stripped.exif.without_orientation();
    }
    add_header(&mut stripped, features);
    Ok(stripped)
}

fn add_header(stripped: &mut Stripped, features: Option<[u8; FEATURES_BYTES]>) {
    if let Some(mut features) = features {
        features[FLAGS_OFFSET] &= !(HAS_EXIF | HAS_XMP);
        if let Some(data) = stripped.exif.encode() {
            features[FLAGS_OFFSET] |= HAS_EXIF;
            let (length, padding) = ((data.len() as u32).to_le_bytes(), vec![0; data.len() % 2]);
            stripped.add(&[b"EXIF".as_slice(), &length, &data, &padding].concat());
        }
        stripped.pieces.insert(0, Piece::New(features.to_vec()));
    }
    let length = 4 + stripped.pieces.iter().map(Piece::length).sum::<u64>() as u32;
    stripped.pieces.insert(0, Piece::New([*b"RIFF", length.to_le_bytes(), *b"WEBP"].concat()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pixels_of_an_odd_length_are_padded_before_the_exif_that_follows_them() {
        let chunk = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
        let turned = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
        // The file ends without its last byte of padding.
        let parts = [chunk(b"VP8X", &[0; 10]), chunk(b"EXIF", turned), chunk(b"VP8L", b"odd")].concat();
        let file = chunk(b"RIFF", &[b"WEBP", &parts[..]].concat());

        let served = strip(&file).ok().unwrap().assemble(&file);
        let names = Vec::from_iter(chunks::of_webp(&served).map(|chunk| chunk.name));
        assert_eq!(names, [*b"VP8X", *b"VP8L", *b"EXIF"]);
        assert_eq!(chunks::webp_length(&served), served.len());
    }
}

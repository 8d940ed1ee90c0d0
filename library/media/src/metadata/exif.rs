//! What a camera wrote, and what Windows adds there.

use encoding_rs::{EUC_JP, UTF_16BE, UTF_16LE};
use exif::{Context, Tag, Value};

use super::{
    privacy,
    said::{Rank, Said},
    text::Decoder,
};
use crate::library::{picture::Fields, taken::TakenAt};

const XMP: Tag = Tag(Context::Tiff, 700);
const IPTC: Tag = Tag(Context::Tiff, 33723);
const PHOTOSHOP: Tag = Tag(Context::Tiff, 34377);
const WINDOWS_TITLE: Tag = Tag(Context::Tiff, 0x9C9B);
const WINDOWS_COMMENT: Tag = Tag(Context::Tiff, 0x9C9C);
const WINDOWS_KEYWORDS: Tag = Tag(Context::Tiff, 0x9C9E);
const WINDOWS_SUBJECT: Tag = Tag(Context::Tiff, 0x9C9F);

/// As much as a JPEG can hold in all its fields together.
const MAX_TEXT_BYTES: usize = 64 << 10;

/// Adds to `xmp` and `iptc` any such blocks that are among its fields.
pub fn read(block: &[u8], said: &mut Said, xmp: &mut Vec<Vec<u8>>, iptc: &mut Vec<Vec<u8>>) {
    let exif = Fields::read(block);
    let has_endless_keywords = exif.bytes(WINDOWS_KEYWORDS).is_some_and(|all| all.len() > MAX_TEXT_BYTES);
    xmp.extend(exif.bytes(XMP).map(Vec::from));
    iptc.extend([IPTC, PHOTOSHOP].into_iter().filter_map(|tag| exif.bytes(tag)).map(Vec::from));

    let bytes = |tag| exif.bytes(tag).map(|bytes| &bytes[..bytes.len().min(MAX_TEXT_BYTES)]);
    let decoder = Decoder::for_texts(bytes(Tag::ImageDescription));
    let text = |tag| bytes(tag).map(|bytes| decoder.read(bytes)).unwrap_or_default();
    let of_windows = |tag| bytes(tag).map(|bytes| UTF_16LE.decode(bytes).0.into_owned()).unwrap_or_default();
    for (rank, clock, offset) in [
        (Rank::First, Tag::DateTimeOriginal, Tag::OffsetTimeOriginal),
        // Some programs put it among the file's own fields.
        (Rank::First, Tag(Context::Tiff, Tag::DateTimeOriginal.1), Tag::OffsetTimeOriginal),
        (Rank::Second, Tag::DateTimeDigitized, Tag::OffsetTimeDigitized),
    ] {
        let clock = text(clock);
        said.add_date(
            rank,
            TakenAt::read(&(clock.clone() + &text(offset))).or_else(|| TakenAt::read(&clock)),
        );
    }
    // Windows writes both, and only its own field holds every script.
    said.add_caption(Rank::First, &of_windows(WINDOWS_TITLE));
    said.add_caption(Rank::First, &text(Tag::ImageDescription));
    said.add_caption(Rank::Second, &of_windows(WINDOWS_COMMENT));
    said.add_caption(Rank::Second, &of_windows(WINDOWS_SUBJECT));
    said.add_caption(Rank::Second, &bytes(Tag::UserComment).and_then(comment).unwrap_or_default());
    of_windows(WINDOWS_KEYWORDS).split(';').for_each(|keyword| said.add_keyword(keyword));
    if (!exif.is_whole || has_endless_keywords) && privacy::may_be_in(block) {
        said.doubt("EXIF", "a part of it makes no sense", block);
    }

    said.set_camera(|camera| &mut camera.make, &text(Tag::Make));
    said.set_camera(|camera| &mut camera.model, &text(Tag::Model));
    said.set_camera(|camera| &mut camera.lens, &text(Tag::LensModel));
    let number = |tag| match exif.value(tag)? {
        Value::Rational(numbers) => Some(numbers.first()?.to_f64()),
        other => other.get_uint(0).map(f64::from),
    };
    let numbers =
        [Tag::ExposureTime, Tag::FNumber, Tag::PhotographicSensitivity, Tag::FocalLength].map(number);
    said.set_camera(|camera| &mut camera.exposure, &exposure(numbers));
}

/// From the time, the aperture, the sensitivity and the focal length.
pub fn exposure(numbers: [Option<f64>; 4]) -> String {
    let [seconds, aperture, iso, length] = numbers.map(|number| number.filter(|n| n.is_finite() && *n > 0.0));
    let rounded = |number: f64| (number * 10.0).round() / 10.0;
    let parts = [
        seconds.map(|time| {
            if time < 0.3 { format!("1/{:.0} s", 1.0 / time) } else { format!("{} s", rounded(time)) }
        }),
        aperture.map(|aperture| format!("f/{}", rounded(aperture))),
        iso.map(|iso| format!("ISO {iso:.0}")),
        length.map(|length| format!("{} mm", rounded(length))),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(", ")
}

/// Its first eight bytes name the encoding. Phones keep their settings there, which are no caption.
fn comment(bytes: &[u8]) -> Option<String> {
    let (encoding, text) = bytes.split_at_checked(8)?;
    let text = match encoding {
        // In either order of bytes, whatever the rest of the block has. A script's high bytes vary less.
        b"UNICODE\0" => {
            let variety = |first: usize| {
                std::collections::BTreeSet::from_iter(text.iter().skip(first).step_by(2)).len()
            };
            let is_big_endian = (variety(0), text.first()) < (variety(1), text.get(1));
            if is_big_endian { UTF_16BE } else { UTF_16LE }.decode(text).0.into_owned()
        }
        b"JIS\0\0\0\0\0" => EUC_JP.decode(text).0.into_owned(),
        b"ASCII\0\0\0" | [0, ..] => Decoder::for_texts([text]).read(text),
        _ => return None,
    };
    let is_data = text.contains(['=', '{', '<']) || (text.contains(':') && text.contains(';'));
    let is_garbled =
        text.trim_end_matches('\0').contains(|letter: char| letter.is_control() && !letter.is_whitespace());
    (!is_data && !is_garbled && text.contains(char::is_alphabetic)).then_some(text)
}

//! Reads EXIF, including the fields that Windows adds to it.

use encoding_rs::{EUC_JP, UTF_16BE, UTF_16LE};
use exif::{Context, Tag, Value};
use picket_query::TakenAt;

use super::{
    candidates::{Candidates, Rank},
    charset::CharsetDecoder,
    privacy,
};
use crate::container::TiffFields;

const XMP: Tag = Tag(Context::Tiff, 700);
const IPTC: Tag = Tag(Context::Tiff, 33723);
const PHOTOSHOP: Tag = Tag(Context::Tiff, 34377);
const WINDOWS_TITLE: Tag = Tag(Context::Tiff, 0x9C9B);
const WINDOWS_COMMENT: Tag = Tag(Context::Tiff, 0x9C9C);
const WINDOWS_KEYWORDS: Tag = Tag(Context::Tiff, 0x9C9E);
const WINDOWS_SUBJECT: Tag = Tag(Context::Tiff, 0x9C9F);

/// The most that is read of one text. A JPEG's whole EXIF block can be no larger.
const MAX_TEXT_BYTES: usize = 64 << 10;

/// Adds an EXIF block's values to `candidates`, and any XMP and IPTC blocks within it to `xmp` and `iptc`.
pub fn read(block: &[u8], candidates: &mut Candidates, xmp: &mut Vec<Vec<u8>>, iptc: &mut Vec<Vec<u8>>) {
    let exif = TiffFields::read(block);
    let has_oversized_keywords = exif.bytes(WINDOWS_KEYWORDS).is_some_and(|all| all.len() > MAX_TEXT_BYTES);
    xmp.extend(exif.bytes(XMP).map(Vec::from));
    iptc.extend([IPTC, PHOTOSHOP].into_iter().filter_map(|tag| exif.bytes(tag)).map(Vec::from));

    let bytes = |tag| exif.bytes(tag).map(|bytes| &bytes[..bytes.len().min(MAX_TEXT_BYTES)]);
    let decoder = CharsetDecoder::for_texts(bytes(Tag::ImageDescription));
    let text = |tag| bytes(tag).map(|bytes| decoder.read(bytes)).unwrap_or_default();
    let windows_text =
        |tag| bytes(tag).map(|bytes| UTF_16LE.decode(bytes).0.into_owned()).unwrap_or_default();
    for (rank, clock, offset) in [
        (Rank::Preferred, Tag::DateTimeOriginal, Tag::OffsetTimeOriginal),
        // Some programs put the date in the main directory, and not in the EXIF one.
        (Rank::Preferred, Tag(Context::Tiff, Tag::DateTimeOriginal.1), Tag::OffsetTimeOriginal),
        (Rank::Fallback, Tag::DateTimeDigitized, Tag::OffsetTimeDigitized),
    ] {
        let clock = text(clock);
        candidates.add_date(
            rank,
            TakenAt::read(&(clock.clone() + &text(offset))).or_else(|| TakenAt::read(&clock)),
        );
    }
    // Windows writes both fields, but only its own can hold all of Unicode.
    candidates.add_caption(Rank::Preferred, &windows_text(WINDOWS_TITLE));
    candidates.add_caption(Rank::Preferred, &text(Tag::ImageDescription));
    candidates.add_caption(Rank::Fallback, &windows_text(WINDOWS_COMMENT));
    candidates.add_caption(Rank::Fallback, &windows_text(WINDOWS_SUBJECT));
    candidates
        .add_caption(Rank::Fallback, &bytes(Tag::UserComment).and_then(user_comment).unwrap_or_default());
    windows_text(WINDOWS_KEYWORDS).split(';').for_each(|keyword| candidates.add_keyword(keyword));
    if (!exif.is_complete || has_oversized_keywords) && privacy::may_be_in_bytes(block) {
        candidates.note_unreadable_block("EXIF", "a part of it makes no sense", block);
    }

    candidates.set_camera(|camera| &mut camera.make, &text(Tag::Make));
    candidates.set_camera(|camera| &mut camera.model, &text(Tag::Model));
    candidates.set_camera(|camera| &mut camera.lens, &text(Tag::LensModel));
    let number = |tag| match exif.value(tag)? {
        Value::Rational(numbers) => Some(numbers.first()?.to_f64()),
        other => other.get_uint(0).map(f64::from),
    };
    let numbers =
        [Tag::ExposureTime, Tag::FNumber, Tag::PhotographicSensitivity, Tag::FocalLength].map(number);
    candidates.set_camera(|camera| &mut camera.exposure, &format_exposure(numbers));
}

/// Formats the exposure time, aperture, ISO and focal length, as in `1/250 s, f/2.8, ISO 100, 50 mm`.
pub fn format_exposure(numbers: [Option<f64>; 4]) -> String {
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

/// Decodes a `UserComment`, whose first eight bytes name its encoding. Returns `None` if it looks like the
/// settings that phones keep there.
fn user_comment(bytes: &[u8]) -> Option<String> {
    let (encoding, text) = bytes.split_at_checked(8)?;
    let text = match encoding {
        // The byte order need not match the block's. Within one script, the high bytes vary less than the
        // low.
        b"UNICODE\0" => {
            let variety = |first: usize| {
                std::collections::BTreeSet::from_iter(text.iter().skip(first).step_by(2)).len()
            };
            let is_big_endian = (variety(0), text.first()) < (variety(1), text.get(1));
            if is_big_endian { UTF_16BE } else { UTF_16LE }.decode(text).0.into_owned()
        }
        b"JIS\0\0\0\0\0" => EUC_JP.decode(text).0.into_owned(),
        b"ASCII\0\0\0" | [0, ..] => CharsetDecoder::for_texts([text]).read(text),
        _ => return None,
    };
    let is_data = text.contains(['=', '{', '<']) || (text.contains(':') && text.contains(';'));
    let is_garbled =
        text.trim_end_matches('\0').contains(|letter: char| letter.is_control() && !letter.is_whitespace());
    (!is_data && !is_garbled && text.contains(char::is_alphabetic)).then_some(text)
}

use std::io::Cursor;

use exif::{Context, Field, In, Tag, Value, experimental::Writer};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};

use super::{Metadata, jpeg, read_metadata, with_sidecar, xmp};

const EXIF: &[u8] = b"Exif\0\0";
const XMP: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
const IPTC: &[u8] = b"Photoshop 3.0\0";

fn exif<const N: usize>(values: [(Tag, Value); N]) -> Vec<u8> {
    let fields = values.map(|(tag, value)| Field { tag, ifd_num: In::PRIMARY, value });
    let (mut writer, mut bytes) = (Writer::new(), Cursor::new(Vec::new()));
    fields.iter().for_each(|field| writer.push_field(field));
    writer.write(&mut bytes, false).unwrap();
    bytes.into_inner()
}

fn ascii(text: impl AsRef<[u8]>) -> Value {
    Value::Ascii(vec![text.as_ref().into()])
}

fn iptc(records: &[(u8, &[u8])]) -> Vec<u8> {
    let record = |(kind, text): &(u8, &[u8])| [&[0x1C, 2, *kind, 0, text.len() as u8], *text].concat();
    let body = Vec::from_iter(records.iter().flat_map(record));
    [b"8BIM\x03\xED\x01n\0\0\0\x01x\08BIM\x04\x04\0\0", &(body.len() as u32).to_be_bytes()[..], &body]
        .concat()
}

fn read(segments: &[(&[u8], &[u8])]) -> Metadata {
    read_metadata(&jpeg(segments), "IMG_20010101_000001.jpg", &[], true).unwrap()
}

fn of_every_kind() -> Vec<u8> {
    let windows = Vec::from_iter("写真;Beach\0".encode_utf16().flat_map(u16::to_le_bytes));
    let exif = exif([
        (Tag::DateTimeOriginal, ascii("2019:07:04 23:30:00")),
        (Tag::OffsetTimeOriginal, ascii("+02:00")),
        (Tag::ImageDescription, ascii("OLYMPUS DIGITAL CAMERA   ")),
        (Tag(Context::Tiff, 0x9C9E), Value::Byte(windows)),
        (Tag::Make, ascii("OLYMPUS ")),
        (Tag::ExposureTime, Value::Rational(vec![(10, 2500).into()])),
        (Tag::FNumber, Value::Rational(vec![(28, 10).into()])),
        (Tag::FocalLength, Value::Rational(vec![(1, 0).into()])),
    ]);
    let xmp = xmp(r#"p:DateCreated="2019-07-04" aux:Lens="50 mm">
        <dc:subject><rdf:Bag><rdf:li>R&amp;B</rdf:li><rdf:li>Smith, Jo</rdf:li></rdf:Bag></dc:subject>
        <lr:hierarchicalSubject><rdf:Bag><rdf:li>Places|Z&#252;rich</rdf:li></rdf:Bag></lr:hierarchicalSubject>
        <digiKam:TagsList><rdf:Seq><rdf:li>People/Private</rdf:li></rdf:Seq></digiKam:TagsList>
        <mm:Pantry><rdf:Bag><rdf:li><rdf:Description><dc:subject>a layer</dc:subject></rdf:Description></rdf:li></rdf:Bag></mm:Pantry>
        <dc:description><rdf:Alt><rdf:li xml:lang="de">Am See</rdf:li><rdf:li xml:lang="x-default">By the &lt;lake&gt;</rdf:li></rdf:Alt></dc:description>"#);
    jpeg(&[
        (EXIF, &exif),
        (XMP, xmp.as_bytes()),
        (IPTC, &iptc(&[(25, b"caf\xe9"), (25, b"beach"), (120, b"older")])),
    ])
}

#[test]
fn keywords_are_merged_from_every_field_and_one_that_cannot_be_a_tag_is_reported() {
    let all = read_metadata(&of_every_kind(), "a.jpg", &[], true).unwrap();
    assert_eq!(all.tag_list(), "beach+café+people+places+private+r&b+zürich+写真");
    assert_eq!((all.date(), all.caption()), ("2019-07-04T23:30:00+02:00".into(), "By the <lake>".into()));
    assert!(all.warnings.len() == 1 && all.warnings[0].contains("\"Smith, Jo\" cannot be a tag"));
    let camera = serde_json::to_string(all.details.camera.known().unwrap()).unwrap();
    assert_eq!(camera, r#"{"make":"OLYMPUS","model":null,"lens":"50 mm","exposure":"1/250 s, f/2.8"}"#);
}

#[test]
fn unasked_only_private_the_date_and_the_camera_are_taken() {
    let some = read_metadata(&of_every_kind(), "a.jpg", &[], false).unwrap();
    assert_eq!((some.tag_list(), some.caption(), some.warnings.len()), ("private".into(), String::new(), 0));
    assert!(some.has_embedded_words && !some.date().is_empty() && some.details.camera.known().is_some());
}

#[test]
fn xmp_goes_before_exif_then_iptc_then_the_name_and_zeros_are_no_date() {
    let taken =
        |text| exif([(Tag::DateTimeOriginal, ascii(text)), (Tag::OffsetTimeOriginal, ascii("   :  "))]);
    let (original, scanned) =
        (xmp(r#"exif:DateTimeOriginal="1962-05">"#), xmp(r#"xmp:CreateDate="2020-01-02">"#));
    let (in_exif, in_iptc) = (taken("2004:05:06 07:08:09"), iptc(&[(55, b"19990304"), (60, b"101112-0500")]));
    for (segments, date) in [
        (vec![(EXIF, &in_exif[..]), (XMP, original.as_bytes())], "1962-05-01T00:00:00"),
        (vec![(EXIF, &taken("1962:05:06 07:08:09")), (XMP, original.as_bytes())], "1962-05-06T07:08:09"),
        (vec![(EXIF, &in_exif), (XMP, scanned.as_bytes()), (IPTC, &in_iptc)], "2004-05-06T07:08:09"),
        (vec![(EXIF, &taken("0000:00:00 00:00:00")), (IPTC, &in_iptc)], "1999-03-04T10:11:12-05:00"),
        (vec![(EXIF, &taken("1970:01:01 00:00:00"))], "2001-01-01T00:00:01"),
    ] {
        assert_eq!(read(&segments).date(), date);
    }
}

#[test]
fn takeout_keeps_the_cameras_clock_unless_the_date_was_corrected() {
    let json = r#"{"photoTakenTime": {"timestamp": "1562275800"}}"#;
    for (clock, offset, date) in [
        ("2019:07:04 23:30:00", "", "2019-07-04T23:30:00+02:00"),
        ("2019:07:04 23:29:59", "", "2019-07-04T23:29:59+02:00"),
        ("2019:07:04 21:30:00", "", "2019-07-04T21:30:00"),
        ("2000:01:01 00:00:07", "", "2019-07-04T21:30:00+00:00"),
        ("2019:07:04 20:30:00", "+09:00", "2019-07-05T06:30:00+09:00"),
    ] {
        let exif = exif([(Tag::DateTimeOriginal, ascii(clock)), (Tag::OffsetTimeOriginal, ascii(offset))]);
        assert_eq!(with_sidecar(&jpeg(&[(EXIF, &exif)]), "a.jpg.json", json).unwrap().date(), date);
    }
}

#[test]
fn text_is_read_in_the_encoding_that_it_was_written_in() {
    for (text, encoding) in [
        ("Grüße aus München", encoding_rs::WINDOWS_1252),
        ("Летний отпуск на море", encoding_rs::WINDOWS_1251),
        ("家族の写真と旅行", encoding_rs::SHIFT_JIS),
        ("Zażółć gęślą jaźń", encoding_rs::UTF_8),
    ] {
        let bytes = encoding.encode(text).0;
        let in_xmp =
            encoding.encode(&xmp(&format!("><dc:description>{text}</dc:description>"))).0.into_owned();
        let comment = |order: fn(u16) -> [u8; 2]| {
            let bytes = b"UNICODE\0".iter().copied().chain(text.encode_utf16().flat_map(order)).collect();
            (EXIF, exif([(Tag::UserComment, Value::Undefined(bytes, 0))]))
        };
        let in_exif = exif([(Tag::ImageDescription, ascii(&bytes))]);
        for (opening, block) in [
            (IPTC, iptc(&[(120, &bytes)])),
            (EXIF, in_exif),
            (XMP, in_xmp),
            comment(u16::to_le_bytes),
            comment(u16::to_be_bytes),
        ] {
            assert_eq!(read(&[(opening, &block)]).caption(), text);
        }
    }
}

#[test]
fn a_block_that_cannot_be_read_fails_nothing_and_hides_the_picture_if_it_may_say_private() {
    let entity = r#"<!DOCTYPE a [<!ENTITY b "WORD">]><rdf:Description><dc:subject>&b;</dc:subject>"#;
    let deep = format!("{}{}", "<a>".repeat(65), xmp("><dc:subject>WORD</dc:subject>"));
    for (block, cause) in
        [(entity, "XML"), (&deep, "64 deep"), ("<rdf:Description><dc:subject>WORD", "cut off")]
    {
        for (word, tags) in [("Private", "private"), ("privateer", "")] {
            let found = read(&[(XMP, block.replace("WORD", word).as_bytes())]);
            assert!(
                found.tag_list() == tags && found.warnings[0].contains(cause),
                "{block}: {:?}",
                found.warnings
            );
        }
    }
    let spoilt = iptc(&[(25, b"cat"), (25, b"private")])
        .iter()
        .map(|b| if *b == 3 { 2 } else { *b })
        .collect::<Vec<_>>();
    assert_eq!(read(&[(IPTC, &spoilt)]).tag_list(), "ca+private");
}

#[test]
fn windows_keywords_are_read_from_a_big_tiff_and_from_exif_that_breaks_off() {
    let keywords = Vec::from_iter("cat;private".encode_utf16().flat_map(u16::to_le_bytes));
    let numbers = [16, 1].into_iter().flat_map(u64::to_le_bytes).chain([0x9E, 0x9C, 1, 0]);
    let numbers = numbers.chain([keywords.len() as u64, 52, 0].into_iter().flat_map(u64::to_le_bytes));
    let big = [b"II+\0\x08\0\0\0", &Vec::from_iter(numbers)[..], &keywords].concat();
    assert_eq!(read_metadata(&big, "a.tif", &[], true).unwrap().tag_list(), "cat+private");

    let whole = exif([(Tag(Context::Tiff, 0x9C9E), Value::Byte([&keywords[..], &[0; 8]].concat()))]);
    assert_eq!(read(&[(EXIF, &whole[..whole.len() - 4])]).tag_list(), "private");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn whatever_damage_leaves_can_be_stored(damage in any::<[(Index, u8); 6]>()) {
        let mut bytes = of_every_kind();
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        let [date, caption] = read_metadata(&bytes, "a.jpg", &[], true).unwrap().details.to_texts();
        let again = crate::Details::from_texts(date.as_deref(), caption.as_deref()).unwrap();
        prop_assert_eq!(again.to_texts(), [date, caption]);
    }
}

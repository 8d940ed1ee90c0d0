//! The fuzz targets. Each function checks properties of one parser that must hold for any input.

use std::{collections::BTreeSet, io::Cursor};

use axum::http::{HeaderMap, HeaderValue, header};
use base64::{Engine, prelude::BASE64_STANDARD};
use picket_api::folders::{Content, Entry, Plan, SidecarKind};
use picket_auth::testing::Authorization;
use picket_media::{
    Detail, Details, Metadata, Sidecar, detect_format,
    fuzzing::{Ending, HeifContainer, strip},
    read_metadata,
};
use picket_query::{Query, Tag, TakenAt, fold, quote_new_keywords};

/// A search either parses, and can then be joined to another term, or fails at a position within it.
pub fn query(text: &str) {
    match Query::parse(text) {
        Ok(query) => {
            let expected = query.with_tags([Tag::parse("x").unwrap()]).ok();
            assert_eq!(Query::parse(&format!(" {text} x")).ok(), expected);
        }
        Err(error) => {
            let message = error.to_string();
            let position = message.split_once("character ").unwrap().1.split_once(':').unwrap().0;
            assert!((1..=text.chars().count() + 1).contains(&position.parse().unwrap()));
        }
    }
    if let Ok(meant) = Query::parse_typed(text, |_| true) {
        assert_eq!(Query::parse(&quote_new_keywords(text)).unwrap(), meant);
    }
    if let Ok(tag) = Tag::parse(text) {
        let quoted = Query::parse(&format!("\"{}\"", tag.as_str())).unwrap();
        assert_eq!(quoted, Query::default().with_tags([tag]).unwrap());
    }
}

/// A stripped file holds no GPS field, and stripping it again changes nothing.
pub fn metadata(bytes: &[u8]) {
    let stripped = |bytes: &[u8]| {
        let stripped = strip(bytes, detect_format(bytes).ok()?, 1 << 16).ok()?;
        // A file with any other ending is re-encoded, so its pieces are never served.
        Some(stripped.assemble(bytes)).filter(|_| stripped.ending == Ending::Certain)
    };
    let Some(once) = stripped(bytes) else { return };
    assert_eq!(stripped(&once).as_ref(), Some(&once));
    if let Ok(exif) = exif::Reader::new().read_from_container(&mut Cursor::new(&once)) {
        assert!(exif.fields().all(|field| field.tag.context() != exif::Context::Gps));
    }
}

/// Each kind of sidecar gives the same tags in UTF-16 as in UTF-8, and values that can be stored.
/// The server can read every sidecar that the uploader derives from one.
pub fn sidecar(bytes: &[u8]) {
    for name in ["a.jpg.txt", "a.txt", "a.xmp", "a.json", "Photo Details.csv"] {
        let (picture, content) = (Content::default(), Content::read(name, Some(bytes)));
        let entries = [entry("a.jpg", &picture), entry(name, &content)];
        for (name, text) in Plan::new(&entries, fold).outcomes[0].extra_sidecars() {
            let sidecar = Sidecar { name: name.into(), bytes: text.into() };
            assert!(text.contains('\0') || read_metadata(b"", "a.jpg", &[sidecar], true).is_ok());
        }
        let read = |bytes: &[u8]| {
            read_metadata(b"", "a.jpg", &[Sidecar { name: name.into(), bytes: bytes.into() }], true)
        };
        let Ok(found) = read(bytes) else { continue };
        assert_can_be_stored(&found);
        if let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains(['\0', '\r', '\u{feff}']))
        {
            let utf16 = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes));
            assert_eq!(read(&utf16).unwrap().tags, found.tags);
        }
    }
}

/// Embedded EXIF, XMP and IPTC never cause an error, and give values that can be stored.
pub fn embedded(bytes: &[u8]) {
    assert_can_be_stored(&read_metadata(bytes, "", &[], true).unwrap());
    for opening in [&b"Exif\0\0"[..], b"http://ns.adobe.com/xap/1.0/\0", b"Photoshop 3.0\0"] {
        let length = ((2 + opening.len() + bytes.len()) as u16).to_be_bytes();
        assert_can_be_stored(
            &read_metadata(&[b"\xFF\xD8\xFF\xE1", &length[..], opening, bytes].concat(), "", &[], true)
                .unwrap(),
        );
    }
}

fn assert_can_be_stored(found: &Metadata) {
    let [date, caption] = found.details.to_texts();
    assert_eq!(Details::from_texts(date.as_deref(), caption.as_deref()).unwrap().to_texts(), [date, caption]);
    for tag in &found.tags {
        assert_eq!(Tag::parse_list(tag.as_str()).unwrap(), BTreeSet::from([tag.clone()]));
    }
}

/// Everything that is parsed from a HEIF file lies within that file.
pub fn heif(bytes: &[u8]) {
    let Some(container) = HeifContainer::read(bytes) else { return };
    assert!(container.items().all(|item| bytes.as_ptr_range().contains(&std::ptr::from_ref(item.flags))));
    assert!([container.exif(), container.xmp()].iter().flatten().all(|block| block.len() <= bytes.len()));
    assert!(container.property(b"colr", b"nclx").is_none_or(|body| body.starts_with(b"nclx")));
    assert!(!container.is_truncated() || memchr::memmem::find(bytes, b"iloc").is_some());
}

/// A formatted date parses to the same date, and only sidecars are paired with pictures.
pub fn names(text: &str) {
    assert_can_be_stored(&read_metadata(b"", text, &[], false).unwrap());
    if let Some(date) = TakenAt::read(text) {
        assert_eq!(Details::from_texts(Some(&date.to_string()), None).unwrap().taken_at, Detail::Known(date));
    }
    let names = Vec::from_iter(text.split('/').take(8));
    let contents = Vec::from_iter(names.iter().map(|name| Content::read(name, Some(br#"{"trashed":true}"#))));
    let entries = Vec::from_iter(names.iter().zip(&contents).map(|(name, content)| entry(name, content)));
    for (name, outcome) in names.iter().zip(Plan::new(&entries, str::to_ascii_lowercase).outcomes) {
        assert!(
            outcome
                .sidecars
                .iter()
                .all(|index| SidecarKind::of(names[*index]).is_some() && SidecarKind::of(name).is_none())
        );
    }
}

fn entry<'a>(name: &'a str, content: &'a Content) -> Entry<'a> {
    Entry { folder: "", name, size: 0, is_picture: true, content }
}

/// A credential is exactly what followed its scheme.
pub fn authorization(bytes: &[u8]) {
    let Ok(value) = HeaderValue::from_bytes(bytes) else { return };
    match Authorization::of(&HeaderMap::from_iter([(header::AUTHORIZATION, value)])) {
        Authorization::Bearer { token, exact_case } => {
            assert!(bytes[..7].eq_ignore_ascii_case(b"bearer "));
            assert!(str::from_utf8(&bytes[7..]).map_or(!token.is_ascii(), |sent| sent == token));
            assert!(!token.is_empty() && !token.bytes().any(|byte| byte.is_ascii_whitespace()));
            assert_eq!(exact_case, bytes.starts_with(b"Bearer"));
        }
        Authorization::Basic { password } => {
            let pair = BASE64_STANDARD.decode(&bytes[6..]).unwrap();
            assert_eq!(pair.splitn(2, |byte| *byte == b':').nth(1), Some(&password[..]));
        }
        Authorization::BrokenBearer => assert!(bytes[..6].eq_ignore_ascii_case(b"bearer")),
        // Ignoring a bearer token would silently treat its sender as a visitor.
        Authorization::Other => assert!(!bytes.to_ascii_lowercase().starts_with(b"bearer ")),
        Authorization::Absent => panic!("a header was sent"),
    }
}

//! What must hold of each parser, for any input.
//!
//! The server is a binary, so its parsers are compiled here from their own files, under the same module names.

#![allow(dead_code, unused_imports, reason = "only a part of each borrowed file is fuzzed")]

#[path = "../../auth/axum/src/authorization.rs"]
mod authorization;
#[path = "../../server/src/error.rs"]
mod error;
mod library;

use std::{collections::BTreeSet, io::Cursor};

use axum::http::{HeaderMap, HeaderValue, header};
use base64::{Engine, prelude::BASE64_STANDARD};
use picket_api::folders::{Content, Entry, Plan, SidecarKind};
use picket_base::{db, text};

use self::{
    authorization::Authorization,
    library::{
        Tag,
        description::{Description, Sidecar, describe},
        details::Details,
        picture::{Ending, Format, container::Container, strip},
        query::{Query, quote_new_keywords},
        taken::TakenAt,
        words,
    },
};

/// A search is read, or refused at a place within it. What is read can be joined to another term.
pub fn query(text: &str) {
    match Query::parse(text) {
        Ok(query) => {
            let expected = query.with_tags([Tag::parse("x").unwrap()]).ok();
            assert_eq!(Query::parse(&format!(" {text} x")).ok(), expected);
        }
        Err(error) => {
            let words = error.to_string();
            let position = words.split_once("character ").unwrap().1.split_once(':').unwrap().0;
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

/// What is left holds no GPS field, and has nothing more to remove.
pub fn metadata(bytes: &[u8]) {
    let stripped = |bytes: &[u8]| {
        let stripped = strip(bytes, Format::detect(bytes).ok()?, 1 << 16).ok()?;
        // Any other is decoded, and not served.
        Some(stripped.assemble(bytes)).filter(|_| stripped.ending == Ending::Sure)
    };
    let Some(once) = stripped(bytes) else { return };
    assert_eq!(stripped(&once).as_ref(), Some(&once));
    if let Ok(exif) = exif::Reader::new().read_from_container(&mut Cursor::new(&once)) {
        assert!(exif.fields().all(|field| field.tag.context() != exif::Context::Gps));
    }
}

/// A list, XMP, JSON and CSV each read the same from UTF-16, and give what can be stored.
/// What is made of a sidecar before it is sent can be read by the server.
pub fn sidecar(bytes: &[u8]) {
    for name in ["a.jpg.txt", "a.txt", "a.xmp", "a.json", "Photo Details.csv"] {
        let (picture, content) = (Content::default(), Content::read(name, Some(bytes)));
        let entries = [entry("a.jpg", &picture), entry(name, &content)];
        for (name, text) in Plan::new(&entries, words::fold).outcomes[0].extra_sidecars() {
            let sidecar = Sidecar { name: name.into(), bytes: text.into() };
            assert!(text.contains('\0') || describe(b"", "a.jpg", &[sidecar], true).is_ok());
        }
        let read = |bytes: &[u8]| {
            describe(b"", "a.jpg", &[Sidecar { name: name.into(), bytes: bytes.into() }], true)
        };
        let Ok(found) = read(bytes) else { continue };
        can_be_stored(&found);
        if let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains(['\0', '\r', '\u{feff}']))
        {
            let utf16 = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes));
            assert_eq!(read(&utf16).unwrap().tags, found.tags);
        }
    }
}

/// EXIF, XMP and IPTC, in any format and in a JPEG's segments, fail nothing and give what can be stored.
pub fn embedded(bytes: &[u8]) {
    can_be_stored(&describe(bytes, "", &[], true).unwrap());
    for opening in [&b"Exif\0\0"[..], b"http://ns.adobe.com/xap/1.0/\0", b"Photoshop 3.0\0"] {
        let length = ((2 + opening.len() + bytes.len()) as u16).to_be_bytes();
        can_be_stored(
            &describe(&[b"\xFF\xD8\xFF\xE1", &length[..], opening, bytes].concat(), "", &[], true).unwrap(),
        );
    }
}

fn can_be_stored(found: &Description) {
    let [date, caption] = found.details.to_texts();
    assert_eq!(Details::from_texts(date.as_deref(), caption.as_deref()).unwrap().to_texts(), [date, caption]);
    for tag in &found.tags {
        assert_eq!(Tag::parse_list(tag.as_str()).unwrap(), BTreeSet::from([tag.clone()]));
    }
}

/// All that is found in a HEIF file lies within it.
pub fn heif(bytes: &[u8]) {
    let Some(container) = Container::read(bytes) else { return };
    assert!(container.items().all(|item| bytes.as_ptr_range().contains(&std::ptr::from_ref(item.flags))));
    assert!([container.exif(), container.xmp()].iter().flatten().all(|block| block.len() <= bytes.len()));
    assert!(container.property(b"colr", b"nclx").is_none_or(|body| body.starts_with(b"nclx")));
    assert!(!container.is_cut_off() || memchr::memmem::find(bytes, b"iloc").is_some());
}

/// A date reads back as it is written, and only sidecars are paired with pictures.
pub fn names(text: &str) {
    can_be_stored(&describe(b"", text, &[], false).unwrap());
    if let Some(date) = TakenAt::read(text) {
        assert_eq!(TakenAt::parse(&date.to_string()).unwrap(), date);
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
        // Passing over a bearer token would make its sender a visitor, and not say so.
        Authorization::Other => assert!(!bytes.to_ascii_lowercase().starts_with(b"bearer ")),
        Authorization::Absent => panic!("a header was sent"),
    }
}

//! What must hold of each parser, for any input.
//!
//! The server is a binary, so its parsers are compiled here from their own files, under the same module names.

#![allow(dead_code, unused_imports, reason = "only a part of each borrowed file is fuzzed")]

#[path = "../../auth/axum/src/authorization.rs"]
mod authorization;
#[path = "../../server/src/error.rs"]
mod error;
mod library;
#[path = "../../server/src/cli/upload/sidecar.rs"]
mod sidecar;

use std::{collections::BTreeSet, io::Cursor};

use axum::http::{HeaderMap, HeaderValue, header};
use base64::{Engine, prelude::BASE64_STANDARD};
use picket_base::{db, text};

use self::{
    authorization::Authorization,
    library::{
        Tag,
        picture::{Exif, Format, Piece, strip},
        query::Query,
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
    if let Ok(tag) = Tag::parse(text) {
        let quoted = Query::parse(&format!("\"{}\"", tag.as_str())).unwrap();
        assert_eq!(quoted, Query::default().with_tags([tag]).unwrap());
    }
}

/// What is left holds no GPS field, and has nothing more to remove.
pub fn metadata(bytes: &[u8]) {
    let stripped = |bytes: &[u8]| {
        let pieces = strip(bytes, Format::detect(bytes).ok()?, Exif::read).ok()?.pieces;
        let content = |piece| match piece {
            Piece::Kept(range) => bytes[range.start as usize..range.end as usize].to_vec(),
            Piece::New(new) => new,
        };
        Some(Vec::from_iter(pieces.into_iter().flat_map(content)))
    };
    let Some(once) = stripped(bytes) else { return };
    assert_eq!(stripped(&once).as_ref(), Some(&once));
    if let Ok(exif) = exif::Reader::new().read_from_container(&mut Cursor::new(&once)) {
        assert!(exif.fields().all(|field| field.tag.context() != exif::Context::Gps));
    }
}

/// The tags read the same from UTF-16, and after the trip to the server as one list.
pub fn sidecar(bytes: &[u8]) {
    let _ = sidecar::parse(bytes, Some(encoding_rs::SHIFT_JIS));
    let Ok(tags) = sidecar::parse(bytes, None) else { return };
    let text = format!("\u{feff}{}", text::decode(bytes).unwrap());
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    assert_eq!(sidecar::parse(&utf16, None).unwrap(), tags);
    for tag in tags {
        assert_eq!(Tag::parse_list(tag.as_str()).unwrap(), BTreeSet::from([tag]));
    }
}

/// A credential is exactly what followed its scheme.
pub fn authorization(bytes: &[u8]) {
    let Ok(value) = HeaderValue::from_bytes(bytes) else { return };
    match Authorization::of(&HeaderMap::from_iter([(header::AUTHORIZATION, value)])) {
        Authorization::Bearer { token, exact_case } => {
            assert!(bytes[..7].eq_ignore_ascii_case(b"bearer ") && &bytes[7..] == token.as_bytes());
            assert!(!token.is_empty() && !token.contains(char::is_whitespace));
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

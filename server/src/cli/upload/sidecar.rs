//! Reads the tags for `photo.jpg` from `photo.jpg.txt`.

use std::{collections::BTreeSet, fs, path::Path};

use anyhow::{Context, bail, ensure};
use encoding_rs::Encoding;
use picket_base::text;

use crate::library::Tag;

/// Far more than the tags of one picture can come to.
const MAX_BYTES: u64 = 1 << 20;
const EXTENSIONS: [&str; 3] = ["txt", "TXT", "Txt"];

/// Whether `path` holds the tags of a file beside it.
pub fn is_one(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
        && path.with_extension("").is_file()
}

/// None, if `picture` has no sidecar. `legacy` is tried for one that is not in Unicode.
pub fn read(picture: &Path, legacy: Option<&'static Encoding>) -> anyhow::Result<BTreeSet<Tag>> {
    let names = EXTENSIONS.map(|extension| picture.with_added_extension(extension));
    // A link that leads nowhere counts, and is then reported.
    let Some(path) = names.into_iter().find(|path| path.symlink_metadata().is_ok()) else {
        return Ok(BTreeSet::new());
    };
    let read = || {
        let metadata = path.metadata()?;
        ensure!(metadata.is_file() && metadata.len() <= MAX_BYTES, "it is not a text file of at most 1 MiB");
        parse(&fs::read(&path)?, legacy)
    };
    read().with_context(|| format!("cannot read the tags in {path:?}"))
}

pub fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("try windows-1252, windows-1251, shift_jis or gbk")
}

pub fn parse(bytes: &[u8], legacy: Option<&'static Encoding>) -> anyhow::Result<BTreeSet<Tag>> {
    let text = decode(bytes, legacy)?;
    ensure!(
        !may_be_split_by_semicolons(&text),
        "its tags seem to have ; between them. Use commas, or put quotes around a tag that holds one"
    );
    let mut tags = BTreeSet::new();
    for (line, number) in text.split(['\n', '\r']).zip(1..) {
        // Spreadsheets put quotes around cells, or tabs between them, and no tag holds either.
        tags.extend(
            Tag::parse_list(&line.replace('"', "").replace('\t', ","))
                .with_context(|| format!("line {number}"))?,
        );
    }
    Ok(tags)
}

/// Windows lists tags as `cat; private`, but `steins;gate` is one tag. A wrong guess could lose `private`.
fn may_be_split_by_semicolons(text: &str) -> bool {
    let parts_two_words = |cell: &str| cell.split(';').filter(|part| !part.trim().is_empty()).count() > 1;
    text.split(['\n', '\r']).any(|line| {
        // What is in quotes counts as a word.
        let bare = Vec::from_iter(line.split('"').step_by(2)).join("word");
        bare.split([',', '\t']).any(parts_two_words)
    })
}

fn decode(bytes: &[u8], legacy: Option<&'static Encoding>) -> anyhow::Result<String> {
    match (text::decode(bytes), legacy) {
        (Ok(text), _) => Ok(text),
        (Err(cause), None) => bail!("{cause}, or name its code page with --sidecar-encoding"),
        (Err(_), Some(legacy)) => {
            let text = legacy.decode_without_bom_handling_and_without_replacement(bytes);
            Ok(text.with_context(|| format!("it is not in {} either", legacy.name()))?.replace("\r\n", "\n"))
        }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

    use super::*;

    fn tags(bytes: &[u8], legacy: Option<&'static Encoding>) -> Result<String, String> {
        let tags = parse(bytes, legacy).map_err(|error| format!("{error:#}"))?;
        Ok(Vec::from_iter(tags.iter().map(Tag::as_str)).join("+"))
    }

    #[test]
    fn every_way_of_saving_a_list_reads_the_same() {
        for text in [
            "Café\nred deer\n",
            "café, red deer",
            "café\tred deer",
            "\u{feff}café\r\n\r\n red  deer",
            "\"café\",\"red deer\",,\r",
        ] {
            let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
            for bytes in [text.as_bytes(), &utf16] {
                assert_eq!(tags(bytes, None).unwrap(), "café+red deer", "{text:?}");
            }
        }
    }

    #[test]
    fn a_code_page_is_read_only_when_it_is_named() {
        assert!(tags(b"caf\xe9", None).unwrap_err().contains("--sidecar-encoding"));
        assert_eq!(tags(b"caf\xe9\r\nx", Some(WINDOWS_1252)).unwrap(), "café+x");
        assert_eq!(tags("café".as_bytes(), Some(WINDOWS_1252)).unwrap(), "café");
        assert_eq!(tags(b"\x8e\xca\x90\x5e", Some(SHIFT_JIS)).unwrap(), "写真");
        assert_eq!(tags(b"caf\xe9", Some(SHIFT_JIS)).unwrap_err(), "it is not in Shift_JIS either");
    }

    #[test]
    fn semicolons_are_refused_where_they_could_be_separators() {
        for list in ["cat; private\nbeach", "beach, cat;private", "\"a\";\"b\""] {
            assert!(tags(list.as_bytes(), None).unwrap_err().contains("Use commas"));
        }
        for (list, expected) in
            [("\"steins;gate\"", "steins;gate"), (";)\ncat", ";)+cat"), ("c, \"a;b\"", "a;b+c"), ("\n", "")]
        {
            assert_eq!(tags(list.as_bytes(), None).unwrap(), expected);
        }
    }

    #[test]
    fn a_bad_tag_is_named_with_its_line() {
        let error = tags(b"cat\r\nd\x07g", None).unwrap_err();
        assert_eq!(error, "line 2: \"d\\u{7}g\" cannot be a tag: a tag holds no control character");
    }
}

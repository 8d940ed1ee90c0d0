//! A first reading of a sidecar, before anything is sent: whether it hides a picture, and which.
//!
//! The server reads each paired sidecar in full. This reading is for what the server never sees: a sidecar
//! whose picture was not found, or one that belongs to another copy of a picture.

use super::{SidecarKind, icloud, json, layout::is_hidden_album, stem_of};

/// A larger file counts as unreadable.
pub const MAX_CONTENT_BYTES: u64 = 32 << 20;

/// What a file says about hiding. The default is for a file that is no sidecar.
#[derive(Debug, Default)]
pub struct Content {
    /// It has one of an export's flags, such as `inLockedFolder`.
    pub(super) has_flag: bool,
    /// It has the keyword `private`, or cannot be read and so might.
    pub(super) may_be_private: bool,
    pub(super) is_unreadable: bool,
    /// A text file that counts as a sidecar only beside a picture of its name.
    pub(super) may_be_notes: bool,
    /// It is Google Takeout's JSON for a picture.
    pub(super) is_takeout: bool,
    /// The picture's name before Takeout shortened it.
    pub(super) title: String,
    pub(super) taken: String,
    pub(super) rows: Vec<icloud::Row>,
}

impl Content {
    /// `bytes` is `None` if the file could not be read, or is over [`MAX_CONTENT_BYTES`].
    pub fn read(name: &str, bytes: Option<&[u8]>) -> Self {
        let text = bytes.map(decode);
        let text = text.as_deref();
        match SidecarKind::of(name) {
            Some(SidecarKind::List) => Some(Self::of_list(name, text)),
            Some(SidecarKind::Xmp) => text.and_then(Self::of_xmp),
            Some(SidecarKind::Json) => text.and_then(Self::of_json),
            Some(SidecarKind::Csv) => Self::of_csv(name, text),
            None => Some(Self::default()),
        }
        .unwrap_or_else(|| Self { may_be_private: true, is_unreadable: true, ..Self::default() })
    }

    pub fn hides(&self) -> bool {
        self.has_flag || self.may_be_private
    }

    fn of_list(name: &str, text: Option<&str>) -> Self {
        Self {
            may_be_private: text.is_none_or(|text| lists_private(text) || has_private_between_spaces(text)),
            may_be_notes: !stem_of(name).contains('.') && !text.is_some_and(lists_private),
            ..Self::default()
        }
    }

    fn of_xmp(text: &str) -> Option<Self> {
        let is_whole = text.matches("RDF>").count() > text.matches("<rdf:RDF>").count();
        let values = text.replace("&lt;", "<").replace("&gt;", ">").replace(['<', '>', '"', '\''], ",");
        is_whole.then(|| Self { may_be_private: lists_private(&values), ..Self::default() })
    }

    fn of_json(text: &str) -> Option<Self> {
        let json: serde_json::Value = serde_json::from_str(text).ok()?;
        let fields = json::fields(&json);
        let is_private = |keyword: &json::Keyword| {
            lists_private(&keyword.text) || (keyword.is_list && has_private_between_spaces(&keyword.text))
        };
        let has_flag = json::hidden_as(&fields).is_some();
        Some(Self {
            has_flag,
            may_be_private: json::keywords(&fields).iter().any(is_private),
            is_takeout: has_flag || json.get("photoTakenTime").or(json.get("creationTime")).is_some(),
            title: json["title"].as_str().unwrap_or_default().to_owned(),
            taken: json["photoTakenTime"]["timestamp"].as_str().unwrap_or_default().to_owned(),
            ..Self::default()
        })
    }

    /// Only a file with one of iCloud's names is unreadable if it is no such table. Others are someone's spreadsheets.
    fn of_csv(name: &str, text: Option<&str>) -> Option<Self> {
        let stem = stem_of(name).to_ascii_lowercase();
        let hides_all = is_hidden_album(stem.trim_end_matches(|c: char| c == '-' || c.is_ascii_digit()));
        let rows =
            text.and_then(|text| if hides_all { icloud::album(text) } else { icloud::details(text) }.ok());
        let is_icloud = stem.starts_with("photo details") || text.is_some_and(icloud::mentions_hidden_column);
        rows.or((!is_icloud).then(Vec::new)).map(|rows| Self { rows, ..Self::default() })
    }
}

/// UTF-16 or UTF-8. A legacy code page loses its accents, but keeps the words that hide a picture.
fn decode(bytes: &[u8]) -> String {
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let is_marked = matches!(bytes, [0xFE, 0xFF, ..] | [0xFF, 0xFE, ..]);
    let text = if is_marked || (zeros(0) + zeros(1)) * 8 > bytes.len() {
        let is_big_endian = if is_marked { bytes[0] == 0xFE } else { zeros(0) > zeros(1) };
        let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        String::from_utf16_lossy(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(unit)))
    } else {
        String::from_utf8_lossy(bytes).into_owned()
    };
    text.trim_start_matches('\u{feff}').replace('\r', "\n")
}

const SEPARATORS: [char; 5] = [',', '\t', '，', '、', '､'];

/// As one entry of a list, or one level of a hierarchy.
fn lists_private(text: &str) -> bool {
    let mut entries = text.split(|c| SEPARATORS.contains(&c) || matches!(c, '\n' | ';' | '；' | '|' | '/'));
    entries.any(|entry| is_private(entry.trim().trim_matches(['#', '"', '\'', '.', '[', ']', '\0'])))
}

/// On a line with no commas, where spaces may be what separates tags.
fn has_private_between_spaces(text: &str) -> bool {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | 'Ａ'..='ｚ');
    let lines = text.lines().filter(|line| !line.contains(SEPARATORS));
    let mut unquoted = lines.flat_map(|line| line.split('"').step_by(2));
    unquoted.any(|part| part.split(|c| !is_in_word(c)).any(is_private))
}

/// In any case, and in the full-width letters of East Asian keyboards.
fn is_private(word: &str) -> bool {
    let narrow =
        |c: char| if matches!(c, 'Ａ'..='ｚ') { char::from_u32(c as u32 - 0xFEE0).unwrap_or(c) } else { c };
    word.chars().map(|c| narrow(c).to_ascii_lowercase()).eq("private".chars())
}

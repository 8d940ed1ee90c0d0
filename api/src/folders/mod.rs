//! What the files in a folder of pictures mean: which are sidecars of which, and which pictures an export hides.
//! The app and `picket upload` both go by these rules. Nothing here reads a file; the caller does.

mod content;
pub mod icloud;
pub mod json;
mod layout;
mod pairing;
mod plan;
#[cfg(test)]
mod tests;

pub use self::{
    content::{Content, MAX_CONTENT_BYTES},
    plan::{Outcome, Plan, Reason, UNPAIRED_WARNING},
};

/// Recycle bins, snapshots and previews of Windows, macOS, Synology, QNAP and Linux.
const CLUTTER: &str = "Thumbs.db|ehthumbs.db|desktop.ini|$RECYCLE.BIN|RECYCLER|System Volume Information|__MACOSX|\
                       @eaDir|#recycle|#snapshot|@sharesnap|@tmp|@Recycle|@Recently-Snapshot|@__thumb|@Transcode|\
                       lost+found";
/// Lightroom's previews.
const CLUTTER_ENDING: &str = ".lrdata";

const MAX_TAG_CHARACTERS: usize = 64;

/// One of the files that were given for upload.
pub struct Entry<'a> {
    /// As much of its path as is known, with `/` between the names.
    pub folder: &'a str,
    pub name: &'a str,
    pub size: u64,
    /// Other files, such as videos, have sidecars too, but are never compared.
    pub is_picture: bool,
    pub content: &'a Content,
}

/// Gives a name in lower case and in NFC, which the browser and the command each do in their own way.
pub type Fold = fn(&str) -> String;

/// Nobody means to upload it, or anything inside it.
pub fn is_clutter(name: &str) -> bool {
    name.starts_with('.')
        || name.ends_with(CLUTTER_ENDING)
        || CLUTTER.split('|').any(|known| name.eq_ignore_ascii_case(known))
}

/// The tags that a folder's name gives, and as errors the parts of it that cannot be tags.
pub fn tags_of_folder(name: &str) -> impl Iterator<Item = Result<String, String>> {
    let parts = name.split([',', '，']).map(|part| part.replace('"', "").trim().to_owned());
    parts.filter(|part| !part.is_empty()).map(|part| {
        let is_tag = part.chars().count() <= MAX_TAG_CHARACTERS && !part.contains(char::is_control);
        if is_tag { Ok(part) } else { Err(part) }
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SidecarKind {
    /// Tags, as text.
    List,
    Xmp,
    Json,
    /// iCloud's table of a folder's pictures.
    Csv,
}

impl SidecarKind {
    pub fn of(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.')?;
        let kinds = [("txt", Self::List), ("xmp", Self::Xmp), ("json", Self::Json), ("csv", Self::Csv)];
        kinds.into_iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|(_, kind)| kind)
    }
}

fn stem_of(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// `a(1)` gives `a` and `(1)`.
fn split_number(stem: &str) -> (&str, &str) {
    let is_number = |rest: &str| rest.strip_suffix(')').is_some_and(|digits| digits.parse::<u16>().is_ok());
    stem.split_at(stem.rfind('(').filter(|at| is_number(&stem[at + 1..])).unwrap_or(stem.len()))
}

/// Whether `name` is in `list`, which has `|` between its entries.
fn is_one_of(name: &str, list: &str) -> bool {
    list.split('|').any(|known| known == name)
}

//! Reads a picture's date, caption, camera and tags from the file, its name and its sidecars. A sidecar is a
//! file of metadata that comes with the picture, such as `a.jpg.xmp`.
//!
//! The server and `picket upload` both use this module, so a folder gives the same result however it is sent.

mod candidates;
mod charset;
mod exif;
mod file_name;
mod icloud;
mod iptc;
mod json;
mod privacy;
mod tag_list;
mod xmp;

use std::collections::BTreeSet;

use picket_api::folders::SidecarKind;
use picket_query::{Tag, fold};

use self::candidates::Candidates;
pub use self::tag_list::parse_typed_tags;
use crate::{
    container::MetadataBlocks,
    details::{Detail, Details},
    error::{Error, Result},
};

/// The limit on the total size of one picture's sidecars.
pub const MAX_SIDECAR_BYTES: usize = 8 << 20;
/// The most EXIF, XMP or IPTC blocks that are read. Real files have one or two of each kind.
const MAX_BLOCKS: usize = 8;
const MAX_WARNINGS: usize = 20;

/// A file of metadata that comes with a picture. The extension of its name gives its format.
pub struct Sidecar {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// What a picture and its sidecars say about it.
#[derive(Default)]
pub struct Metadata {
    pub details: Details,
    pub tags: BTreeSet<Tag>,
    /// Messages for the uploader about what was skipped or guessed.
    pub warnings: Vec<String>,
    /// Whether there are keywords or a caption that are imported only on request.
    pub has_embedded_words: bool,
}

/// Reads the metadata of a picture and its sidecars.
///
/// Keywords and embedded captions are imported only `with_embedded`, but the keyword `private` always is. The
/// only error is a sidecar that cannot be read, since it may be the one that says `private`.
pub fn read_metadata(
    file: &[u8],
    filename: &str,
    sidecars: &[Sidecar],
    with_embedded: bool,
) -> Result<Metadata> {
    let mut metadata = Metadata::default();
    let (mut takeout, mut icloud, mut others) =
        (Candidates::default(), Candidates::default(), Candidates::default());
    for Sidecar { name, bytes } in sidecars {
        let outcome = match SidecarKind::of(name) {
            Some(SidecarKind::List) => {
                let must_be_a_list = fold(name) == fold(&format!("{filename}.txt"));
                tag_list::read(bytes, must_be_a_list, &mut metadata.tags, &mut metadata.warnings)
            }
            Some(SidecarKind::Xmp) => xmp::read(bytes, &mut others).map_err(String::from),
            Some(SidecarKind::Json) => json::read(bytes, filename, &mut takeout, &mut others),
            Some(SidecarKind::Csv) => icloud::read(bytes, filename, &mut icloud),
            None => Err("a sidecar's name ends in .txt, .xmp, .json or .csv".into()),
        };
        outcome.map_err(|cause| {
            Error::InvalidRequest(format!("The sidecar {name:?} cannot be read: {cause}"))
        })?;
    }
    read_embedded(file, &mut others);

    let own_date = others.date().or_else(|| file_name::date_in(filename));
    let taken_at = takeout.date().map(|moment| json::to_camera_time(moment, own_date)).or(own_date);
    // iCloud's date comes last, because it has no seconds and is not in the camera's local time.
    let taken_at = taken_at.or(icloud.date());
    let embedded_caption = others.caption();
    let keywords = Vec::from_iter(takeout.keywords.iter().chain(&others.keywords));
    metadata.has_embedded_words = embedded_caption.is_some() || !keywords.is_empty();
    metadata.details = Details {
        taken_at: Detail::found(taken_at),
        caption: Detail::found(takeout.caption().or(embedded_caption.filter(|_| with_embedded))),
        camera: Detail::of_camera(others.camera.clone()),
    };
    if takeout.is_private || icloud.is_private || others.is_private {
        metadata.tags.insert(Tag::private());
    }
    for keyword in keywords.into_iter().filter(|_| with_embedded) {
        match Tag::parse(keyword) {
            Ok(tag) => _ = metadata.tags.insert(tag),
            Err(error) => metadata.warnings.push(format!("The keyword {error}")),
        }
    }
    metadata.warnings.splice(0..0, [takeout.warnings, icloud.warnings, others.warnings].concat());
    metadata.warnings.truncate(MAX_WARNINGS);
    Ok(metadata)
}

/// Reads the file's own metadata. For dates and captions, XMP takes precedence over EXIF, and EXIF over IPTC.
fn read_embedded(file: &[u8], candidates: &mut Candidates) {
    let MetadataBlocks { exif, mut xmp, mut iptc, has_unreadable_block } = MetadataBlocks::of(file);
    let mut from_exif = Candidates::default();
    for block in exif.iter().take(MAX_BLOCKS) {
        exif::read(block, &mut from_exif, &mut xmp, &mut iptc);
    }
    if has_unreadable_block || [&exif, &xmp, &iptc].iter().any(|blocks| blocks.len() > MAX_BLOCKS) {
        candidates.mark_private("Some of what the file says of itself cannot be read, so it is private");
    }
    for block in xmp.iter().take(MAX_BLOCKS) {
        xmp::read(block, candidates)
            .unwrap_or_else(|cause| candidates.note_unreadable_block("XMP", cause, block));
    }
    candidates.append(from_exif);
    for block in iptc.iter().take(MAX_BLOCKS) {
        iptc::read(block, candidates)
            .unwrap_or_else(|cause| candidates.note_unreadable_block("IPTC", cause, block));
    }
}

#[cfg(test)]
mod tests;

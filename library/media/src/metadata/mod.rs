//! What a picture and its sidecars say of it: date, caption, camera and tags.
//!
//! The server and `picket upload` both read it here, so a folder becomes the same whichever way it is sent.

mod exif;
mod file_name;
mod icloud;
mod iptc;
mod json;
mod list;
mod privacy;
mod said;
mod takeout;
mod text;
mod xmp;

use std::collections::BTreeSet;

use picket_api::folders::SidecarKind;

use self::said::Said;
use super::{
    details::{Detail, Details},
    picture::Blocks,
    tag::Tag,
    words::fold,
};
use crate::error::{Error, Result};

/// Of all of one picture's sidecars together.
pub const MAX_SIDECAR_BYTES: usize = 8 << 20;
/// Real files have one of each kind, or two.
const MAX_BLOCKS: usize = 8;
const MAX_WARNINGS: usize = 20;

pub struct Sidecar {
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Default)]
pub struct Description {
    pub details: Details,
    pub tags: BTreeSet<Tag>,
    /// What was passed over, or guessed at.
    pub warnings: Vec<String>,
    /// It has keywords or a caption that are taken only on request.
    pub has_embedded_words: bool,
}

/// Keywords and captions in the file and in XMP are taken only `with_embedded`, but `private` always.
/// Only a sidecar that cannot be read is an error, since it may be the one that says `private`.
pub fn describe(
    file: &[u8],
    filename: &str,
    sidecars: &[Sidecar],
    with_embedded: bool,
) -> Result<Description> {
    let mut description = Description::default();
    let (mut takeout, mut icloud, mut others) = (Said::default(), Said::default(), Said::default());
    for Sidecar { name, bytes } in sidecars {
        let outcome = match SidecarKind::of(name) {
            Some(SidecarKind::List) => {
                let is_surely_a_list = fold(name) == fold(&format!("{filename}.txt"));
                list::read(bytes, is_surely_a_list, &mut description)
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
    let taken_at = takeout.date().map(|moment| takeout::on_the_cameras_clock(moment, own_date)).or(own_date);
    // iCloud gives only the minute, and not on the camera's clock.
    let taken_at = taken_at.or(icloud.date());
    let embedded_caption = others.caption();
    let keywords = Vec::from_iter(takeout.keywords.iter().chain(&others.keywords));
    description.has_embedded_words = embedded_caption.is_some() || !keywords.is_empty();
    description.details = Details {
        taken_at: Detail::found(taken_at),
        caption: Detail::found(takeout.caption().or(embedded_caption.filter(|_| with_embedded))),
        camera: Detail::of_camera(others.camera.clone()),
    };
    if takeout.is_private || icloud.is_private || others.is_private {
        description.tags.insert(Tag::private());
    }
    for keyword in keywords.into_iter().filter(|_| with_embedded) {
        match Tag::parse(keyword) {
            Ok(tag) => _ = description.tags.insert(tag),
            Err(error) => description.warnings.push(format!("The keyword {error}")),
        }
    }
    description.warnings.splice(0..0, [takeout.warnings, icloud.warnings, others.warnings].concat());
    description.warnings.truncate(MAX_WARNINGS);
    Ok(description)
}

fn read_embedded(file: &[u8], said: &mut Said) {
    let Blocks { exif, mut xmp, mut iptc, lacks_one } = Blocks::of(file);
    let mut of_exif = Said::default();
    for block in exif.iter().take(MAX_BLOCKS) {
        exif::read(block, &mut of_exif, &mut xmp, &mut iptc);
    }
    if lacks_one || [&exif, &xmp, &iptc].iter().any(|blocks| blocks.len() > MAX_BLOCKS) {
        said.hide("Some of what the file says of itself cannot be read, so it is private");
    }
    for block in xmp.iter().take(MAX_BLOCKS) {
        xmp::read(block, said).unwrap_or_else(|cause| said.doubt("XMP", cause, block));
    }
    said.add(of_exif);
    for block in iptc.iter().take(MAX_BLOCKS) {
        iptc::read(block, said).unwrap_or_else(|cause| said.doubt("IPTC", cause, block));
    }
}

/// Reads a typed list. `beach，private` is one tag, as it always was, but must not publish a picture.
pub fn tags_as_typed(list: &str) -> Result<BTreeSet<Tag>> {
    let mut tags = Tag::parse_list(list)?;
    if privacy::is_listed_in(list) {
        tags.insert(Tag::private());
    }
    Ok(tags)
}

#[cfg(test)]
mod tests;

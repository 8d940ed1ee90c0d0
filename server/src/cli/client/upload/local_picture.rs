//! One picture, read from disk with all that goes with it.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};
use encoding_rs::Encoding;
use picket_api::{
    folders::{Reason, SidecarKind, tags_of_folder},
    library::{Image, Limits},
};
use picket_base::text;
use picket_library::IncomingFile;
use picket_media::{MAX_SIDECAR_BYTES, Metadata, Sidecar, check_without_decoding, read_metadata};
use picket_query::Tag;
use sha2::{Digest, Sha256};

use super::{pairing::Pairing, walk::Picture};

/// What is asked of every picture.
pub struct Options {
    pub tags: BTreeSet<Tag>,
    pub takes_folder_tags: bool,
    pub takes_embedded: bool,
    /// Tried for a list of tags that is not in Unicode.
    pub legacy: Option<&'static Encoding>,
    pub limits: Limits,
    /// Whether to look for the faults that the server would find.
    pub is_dry_run: bool,
}

pub struct LocalPicture {
    pub path: PathBuf,
    pub sha256: String,
    /// From flags and folders.
    pub tags: BTreeSet<Tag>,
    pub sidecars: Vec<Sidecar>,
    /// What the server will make of the file and its sidecars.
    pub metadata: Metadata,
    /// Why it is private, where that is not for a keyword.
    pub private: Option<Reason>,
    pub folder_warnings: Vec<String>,
}

impl LocalPicture {
    /// A picture whose sidecar cannot be read is not sent without it, since that may say `private`.
    pub fn read(picture: &Picture, pairing: &Pairing, options: &Options) -> anyhow::Result<Self> {
        let (path, max_bytes) = (picture.path.clone(), options.limits.max_upload_bytes);
        ensure!(path.metadata()?.len() <= max_bytes, IncomingFile::too_large(max_bytes));
        let bytes = fs::read(&path)?;
        if options.is_dry_run {
            check_without_decoding(&bytes, options.limits.max_pixels)?;
        }
        let read = |path: &PathBuf| {
            read_sidecar(path, options.legacy).with_context(|| format!("cannot read {path:?}"))
        };
        let mut sidecars = pairing.sidecars_of(picture.file).map(read).collect::<Result<Vec<_>, _>>()?;
        let outcome = &pairing.outcomes[picture.file];
        sidecars.extend(
            outcome.extra_sidecars().map(|(name, text)| Sidecar { name: name.into(), bytes: text.into() }),
        );
        let metadata = read_metadata(&bytes, &name_of(&path), &sidecars, options.takes_embedded)?;

        let (mut tags, mut folder_warnings) = (options.tags.clone(), Vec::new());
        for folder in picture.folders.iter().filter(|_| options.takes_folder_tags) {
            let name = folder.to_str().with_context(|| format!("the folder name {folder:?} is not UTF-8"))?;
            for part in tags_of_folder(name) {
                match Tag::parse(&part.unwrap_or_else(|part| part)) {
                    Ok(tag) => _ = tags.insert(tag),
                    Err(error) => folder_warnings.push(format!("The folder name {error}")),
                }
            }
        }
        let sha256 = hex::encode(Sha256::digest(&bytes));
        Ok(Self { path, sha256, tags, sidecars, metadata, private: outcome.private, folder_warnings })
    }

    pub fn all_tags(&self) -> impl Iterator<Item = &Tag> {
        self.tags.union(&self.metadata.tags)
    }

    pub fn adds_nothing_to(&self, image: &Image) -> bool {
        let details = &self.metadata.details;
        self.all_tags().all(|tag| image.tags.iter().any(|has| has == tag.as_str()))
            && (image.caption.is_some() || details.caption.known().is_none())
            && (image.taken_at.is_some() || details.taken_at.known().is_none())
    }
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn read_sidecar(path: &Path, legacy: Option<&'static Encoding>) -> anyhow::Result<Sidecar> {
    let (name, metadata) = (name_of(path), path.metadata()?);
    ensure!(
        metadata.is_file() && metadata.len() <= MAX_SIDECAR_BYTES as u64,
        "it is not a file of at most 8 MiB"
    );
    let bytes = fs::read(path)?;
    let is_list = SidecarKind::of(&name) == Some(SidecarKind::List);
    Ok(Sidecar { name, bytes: if is_list { in_unicode(bytes, legacy)? } else { bytes } })
}

fn in_unicode(bytes: Vec<u8>, legacy: Option<&'static Encoding>) -> anyhow::Result<Vec<u8>> {
    let Err(cause) = text::decode(&bytes) else { return Ok(bytes) };
    let legacy = legacy.with_context(|| format!("{cause}, or name its code page with --sidecar-encoding"))?;
    let text = legacy.decode_without_bom_handling_and_without_replacement(&bytes);
    Ok(text.with_context(|| format!("it is not in {} either", legacy.name()))?.into_owned().into())
}

pub fn parse_encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("try windows-1252, windows-1251, shift_jis or gbk")
}

#[cfg(test)]
mod tests {
    use encoding_rs::{SHIFT_JIS, WINDOWS_1252};

    use super::*;

    #[test]
    fn a_code_page_is_read_only_when_it_is_named() {
        let read = |bytes: &[u8], legacy| in_unicode(bytes.into(), legacy).map_err(|error| error.to_string());
        assert!(read(b"caf\xe9", None).unwrap_err().contains("--sidecar-encoding"));
        assert_eq!(read(b"caf\xe9", Some(WINDOWS_1252)).unwrap(), "café".as_bytes());
        assert_eq!(read("café".as_bytes(), Some(WINDOWS_1252)).unwrap(), "café".as_bytes());
        assert_eq!(read(b"\x8e\xca\x90\x5e", Some(SHIFT_JIS)).unwrap(), "写真".as_bytes());
        assert_eq!(read(b"caf\xe9", Some(SHIFT_JIS)).unwrap_err(), "it is not in Shift_JIS either");
    }
}

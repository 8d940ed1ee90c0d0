//! `manifest.json`. Every later Picket must read what this writes: add fields only with a default,
//! and raise the version for one that an older Picket would be wrong to pass over.

use std::collections::{BTreeSet, HashSet};

use anyhow::{Context, ensure};
use picket_auth::People;
use serde::{Deserialize, Serialize};

use super::Contents;
use crate::library::{self, Facts, Format, ImageId, Record, Shape, Tag};

pub const NAME: &str = "manifest.json";
/// The same bytes again, since without them no original has a name, tags or an owner.
pub const SPARE: &str = "manifest.spare";
const FORMAT: &str = "picket-backup";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Manifest {
    #[serde(flatten)]
    header: Header,
    pub created_at: i64,
    pub images: Vec<Image>,
    /// Images whose original was missing or altered. The archive has only their records.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub damaged: Vec<Image>,
    #[serde(flatten)]
    pub people: People,
}

/// All that a later version is sure to have too.
#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Image {
    pub id: String,
    /// Of the original, within the archive.
    pub path: String,
    pub filename: String,
    mime_type: String,
    width: u32,
    height: u32,
    animated: bool,
    size_bytes: u64,
    sha256: String,
    tags: Vec<String>,
    created_at: i64,
    deleted_at: Option<i64>,
}

impl Manifest {
    pub fn new(created_at: i64, people: People) -> Self {
        let header = Header { format: FORMAT.to_owned(), version: VERSION };
        Self { header, created_at, images: Vec::new(), damaged: Vec::new(), people }
    }

    /// Checks all that can be checked without the originals, so that a fault shows before hours of copying.
    pub fn parse(json: &str) -> anyhow::Result<Self> {
        let Header { format, version } = serde_json::from_str(json)?;
        ensure!(format == FORMAT, "its format is {format:?}, not {FORMAT:?}");
        ensure!(
            version <= VERSION,
            "a newer Picket wrote it (version {version}). Upgrade Picket to restore it"
        );
        let manifest: Self = serde_json::from_str(json)?;

        let mut ids = HashSet::new();
        for image in &manifest.images {
            image.read().with_context(|| format!("the image {:?} is wrong", image.id))?;
            ensure!(ids.insert(&image.id), "two images have the id {}", image.id);
        }
        for (name, scope) in manifest.people.roles() {
            library::check_scope(scope).with_context(|| format!("the role {name:?} is wrong"))?;
        }
        Ok(manifest)
    }

    pub fn contents(&self) -> Contents {
        Contents {
            images: self.images.len(),
            users: self.people.user_count(),
            roles: self.people.roles().count(),
        }
    }
}

impl From<&Record> for Image {
    fn from(Record { facts, tags, .. }: &Record) -> Self {
        Self {
            id: facts.id.to_string(),
            path: format!("originals/{}.{}", facts.id, facts.shape.format.extension()),
            filename: facts.filename.clone(),
            mime_type: facts.shape.format.mime_type().to_owned(),
            width: facts.shape.width,
            height: facts.shape.height,
            animated: facts.shape.animated,
            size_bytes: facts.size_bytes,
            sha256: facts.sha256.clone(),
            tags: tags.clone(),
            created_at: facts.created_at,
            deleted_at: facts.deleted_at,
        }
    }
}

impl Image {
    /// An archive can come from anywhere, so nothing in it is taken on trust.
    pub fn read(&self) -> anyhow::Result<(Facts, BTreeSet<Tag>)> {
        let format = Format::from_mime_type(&self.mime_type).context("its mimeType is not known")?;
        ensure!(self.width > 0 && self.height > 0, "it has no size");
        let facts = Facts {
            id: ImageId::parse(&self.id).ok().context("an id is 24 lower-case hex digits")?,
            filename: library::clean_filename(&self.filename, format),
            shape: Shape { format, width: self.width, height: self.height, animated: self.animated },
            size_bytes: self.size_bytes,
            sha256: self.sha256.clone(),
            created_at: self.created_at,
            deleted_at: self.deleted_at,
        };
        Ok((facts, Tag::parse_all(&self.tags)?))
    }
}

//! `manifest.json`. Every later Picket must read what this writes: add fields only with a default,
//! and raise the version for one that an older Picket would be wrong to pass over.

use std::collections::HashSet;

use anyhow::{Context, ensure};
use picket_api::library::Camera;
use picket_auth::UserExport;
use picket_library::{ImageId, ImageMeta, ImageRow, Imported, Person, SavedLink, clean_filename};
use picket_media::{Colours, Detail, Details, Shape};
use picket_query::{Format, Query, Tag, quote_new_keywords};
use serde::{Deserialize, Serialize};

pub const NAME: &str = "manifest.json";
/// The same bytes again, since without them no original has a name, tags or an owner.
pub const SPARE: &str = "manifest.spare";
const FORMAT: &str = "picket-backup";
/// In version 1, `taken:`, `text:` and `by:` in a scope began ordinary tags.
const VERSION: u32 = 2;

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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<SavedLink>,
    #[serde(flatten)]
    pub people: UserExport,
}

/// How much a backup holds.
pub struct Contents {
    pub images: usize,
    pub users: usize,
    pub roles: usize,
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
    /// For this and the caption, empty means that someone removed it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    taken_at: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    caption: Option<String>,
    /// Left out while the original has not been read for its date and camera.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    camera: Option<Camera>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    removed_tags: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    uploader: Option<Person>,
    /// They are worked out again where they are left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    colours: Option<String>,
}

impl Manifest {
    pub fn new(created_at: i64, people: UserExport, links: Vec<SavedLink>) -> Self {
        let header = Header { format: FORMAT.to_owned(), version: VERSION };
        Self { header, created_at, images: Vec::new(), damaged: Vec::new(), links, people }
    }

    /// Checks all that can be checked without the originals, so that a fault shows before hours of copying.
    pub fn parse(json: &str) -> anyhow::Result<Self> {
        let Header { format, version } = serde_json::from_str(json)?;
        ensure!(format == FORMAT, "its format is {format:?}, not {FORMAT:?}");
        ensure!(
            version <= VERSION,
            "a newer Picket wrote it (version {version}). Upgrade Picket to restore it"
        );
        let mut manifest: Self = serde_json::from_str(json)?;
        if version < 2 {
            manifest.people = with_old_tags_quoted(&manifest.people)?;
        }

        let mut ids = HashSet::new();
        for image in &manifest.images {
            image.read().with_context(|| format!("the image {:?} is wrong", image.id))?;
            ensure!(ids.insert(&image.id), "two images have the id {}", image.id);
        }
        for (name, scope) in manifest.people.roles() {
            Query::parse(scope).with_context(|| format!("the role {name:?} is wrong"))?;
        }
        for saved in &manifest.links {
            saved.check().with_context(|| format!("the link {:?} is wrong", saved.link.id))?;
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

fn with_old_tags_quoted(people: &UserExport) -> serde_json::Result<UserExport> {
    let mut json = serde_json::to_value(people)?;
    for role in json["roles"].as_array_mut().into_iter().flatten() {
        role["scope"] = quote_new_keywords(role["scope"].as_str().unwrap_or_default()).into();
    }
    serde_json::from_value(json)
}

impl Image {
    pub fn new(ImageRow { meta, tags, .. }: &ImageRow, removed_tags: Vec<String>) -> Self {
        let [taken_at, caption] = meta.details.to_texts();
        let camera = match &meta.details.camera {
            Detail::Unknown => None,
            Detail::Absent => Some(Camera::default()),
            Detail::Known(camera) => Some((**camera).clone()),
        };
        Self {
            id: meta.id.to_string(),
            path: format!("originals/{}.{}", meta.id, meta.shape.format.extension()),
            filename: meta.filename.clone(),
            mime_type: meta.shape.format.mime_type().to_owned(),
            width: meta.shape.width,
            height: meta.shape.height,
            animated: meta.shape.animated,
            size_bytes: meta.size_bytes,
            sha256: meta.sha256.clone(),
            tags: tags.clone(),
            created_at: meta.created_at,
            deleted_at: meta.deleted_at,
            taken_at,
            caption,
            camera,
            removed_tags,
            uploader: meta.uploader.clone(),
            colours: meta.colours.map(Colours::to_hex),
        }
    }

    /// An archive can come from anywhere, so nothing in it is taken on trust.
    pub fn read(&self) -> anyhow::Result<Imported> {
        let format = Format::from_mime_type(&self.mime_type).context("its mimeType is not known")?;
        ensure!(self.width > 0 && self.height > 0, "it has no size");
        let meta = ImageMeta {
            id: ImageId::parse(&self.id).ok().context("an id is 24 lower-case hex digits")?,
            filename: clean_filename(&self.filename, format),
            shape: Shape { format, width: self.width, height: self.height, animated: self.animated },
            size_bytes: self.size_bytes,
            sha256: self.sha256.clone(),
            created_at: self.created_at,
            deleted_at: self.deleted_at,
            uploader: self.uploader.clone(),
            colours: self.colours.as_deref().and_then(Colours::from_hex),
            details: Details {
                camera: self.camera.clone().map_or(Detail::Unknown, Detail::of_camera),
                ..Details::from_texts(self.taken_at.as_deref(), self.caption.as_deref())?
            },
        };
        let removed_tags = self.removed_tags.iter().map(|tag| Tag::parse(tag)).collect::<Result<_, _>>()?;
        Ok(Imported { meta, tags: Tag::parse_all(&self.tags)?, removed_tags })
    }
}

//! Orphans: stored originals that no row names. No fault of Picket's leaves one, so they mean that the database
//! was lost, is older than the files, or belongs to another library.

use std::{collections::HashSet, fmt};

use picket_base::clock::now_ms;
use picket_media::Details;
use picket_query::{Format, Tag};

use crate::{
    catalog::Catalog,
    db::sql::{BATCH, Sql},
    error::{Error, Result},
    files::{
        Files,
        storage::store::{Key, ORIGINALS, WHOLE, missing_file},
    },
    model::{id::ImageId, image::ImageMeta, tag_edit::TagEdit},
};

pub struct Orphan {
    pub(crate) id: ImageId,
    format: Format,
}

impl Orphan {
    /// Any other file, such as one that a file manager left, is none of ours.
    fn named(folder: &str, name: &str) -> Option<Self> {
        let (id, extension) = name.split_once('.')?;
        let orphan = Self { id: ImageId::parse(id).ok()?, format: Format::from_extension(extension)? };
        (orphan.to_string() == format!("{folder}/{name}")).then_some(orphan)
    }

    fn key(&self) -> Key {
        Key::original(&self.id, self.format)
    }

    /// What to tell the operator, if there are any.
    pub fn warning(orphans: &[Self]) -> Option<String> {
        Some(format!(
            "storage holds originals that the database has no record of: {}, such as {}. The database may have been \
             lost, or be another library's. Put it back or restore a backup; then `picket verify --adopt` takes in \
             what is left, tagged private",
            orphans.len(),
            orphans.first()?
        ))
    }
}

impl fmt::Display for Orphan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key().fmt(formatter)
    }
}

/// Safe while images come and go: a file is listed as pending before it is stored, and until it is gone.
pub async fn find(catalog: &Catalog, files: &Files) -> Result<Vec<Orphan>> {
    let mut orphans = Vec::new();
    let is_ours = |name: &String| name.len() == 2 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    for part in files.store.list(ORIGINALS).await?.into_iter().filter(is_ours) {
        let folder = format!("{ORIGINALS}/{part}");
        let names = files.store.list(&folder).await?;
        for batch in names.chunks(BATCH) {
            let found = batch.iter().filter_map(|name| Orphan::named(&folder, name)).collect();
            orphans.extend(unknown_among(catalog, files, found).await?);
        }
    }
    orphans.sort_by(|one, other| one.id.cmp(&other.id));
    Ok(orphans)
}

async fn unknown_among(catalog: &Catalog, files: &Files, found: Vec<Orphan>) -> Result<Vec<Orphan>> {
    if found.is_empty() {
        return Ok(found);
    }
    let ids = || found.iter().map(|orphan| &orphan.id);
    let known = Sql::new("SELECT id FROM images WHERE id IN ").list(ids());
    let known = known.then(" UNION ALL SELECT image_id FROM loose_files WHERE image_id IN ").list(ids());
    let known: HashSet<(String,)> = known.rows(&mut *catalog.reader().await?).await?.into_iter().collect();
    let mut unknown = Vec::new();
    for orphan in found.into_iter().filter(|orphan| !known.contains(&(orphan.id.to_string(),))) {
        // It may have been deleted for good since it was listed.
        if !matches!(files.store.length(&orphan.key()).await, Ok(None)) {
            unknown.push(orphan);
        }
    }
    Ok(unknown)
}

pub async fn adopt(catalog: &Catalog, files: &Files, orphan: &Orphan) -> Result<()> {
    let key = orphan.key();
    let original =
        files.fetch(files.store.read(&key, WHOLE).await?.ok_or_else(|| missing_file(&key))?).await?;
    let derived = files.derive(&original, picket_media::prepare_stored).await?;
    if derived.shape.format != orphan.format {
        return Err(Error::InvalidImage(format!("It is a {} file, whatever its name", derived.shape.format)));
    }
    let image = ImageMeta {
        id: orphan.id.clone(),
        filename: format!("{}.{}", orphan.id, orphan.format.extension()),
        shape: derived.shape,
        colours: derived.colours,
        size_bytes: original.length,
        sha256: files.sha256(&original).await?,
        created_at: now_ms(),
        deleted_at: None,
        details: Details::default(),
        uploader: None,
    };
    files.store_derived(&image.id, derived).await?;
    let mut change = catalog.begin_change().await?;
    let seq = change.insert_image(&image).await?;
    change.edit_tags(&[seq], &TagEdit::adding([Tag::private()].into())).await?;
    change.commit().await
}

//! Originals that no record names. No fault of Picket's leaves one, so they mean that the database
//! was lost, is older than the files, or belongs to another library.

use std::{collections::HashSet, fmt};

use picket_base::clock::now_ms;

use super::{
    Library,
    derived::lost,
    details::Details,
    id::ImageId,
    picture::{self, Format},
    record::Facts,
    sql::{BATCH, Sql},
    storage::{Key, ORIGINALS, WHOLE},
    tag::Tag,
    tagging::TagEdit,
};
use crate::error::{Error, Result};

pub struct Stray {
    pub(super) id: ImageId,
    format: Format,
}

impl Stray {
    /// Any other file, such as one that a file manager left, is none of ours.
    fn named(folder: &str, name: &str) -> Option<Self> {
        let (id, extension) = name.split_once('.')?;
        let stray = Self { id: ImageId::parse(id).ok()?, format: Format::from_extension(extension)? };
        (stray.to_string() == format!("{folder}/{name}")).then_some(stray)
    }

    fn key(&self) -> Key {
        Key::original(&self.id, self.format)
    }

    /// What to tell the host, if there are any.
    pub fn warning(strays: &[Self]) -> Option<String> {
        Some(format!(
            "storage holds originals that the database has no record of: {}, such as {}. The database may have been \
             lost, or be another library's. Put it back or restore a backup; then `picket verify --adopt` takes in \
             what is left, tagged private",
            strays.len(),
            strays.first()?
        ))
    }
}

impl fmt::Display for Stray {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key().fmt(formatter)
    }
}

impl Library {
    /// Safe while images come and go: a file is listed as loose before it is stored, and until it is gone.
    pub async fn strays(&self) -> Result<Vec<Stray>> {
        let mut strays = Vec::new();
        let is_ours = |name: &String| name.len() == 2 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
        for part in self.store.list(ORIGINALS).await?.into_iter().filter(is_ours) {
            let folder = format!("{ORIGINALS}/{part}");
            let names = self.store.list(&folder).await?;
            for batch in names.chunks(BATCH) {
                let found = batch.iter().filter_map(|name| Stray::named(&folder, name)).collect();
                strays.extend(self.unknown_among(found).await?);
            }
        }
        strays.sort_by(|one, other| one.id.cmp(&other.id));
        Ok(strays)
    }

    async fn unknown_among(&self, found: Vec<Stray>) -> Result<Vec<Stray>> {
        if found.is_empty() {
            return Ok(found);
        }
        let ids = || found.iter().map(|stray| &stray.id);
        let known = Sql::new("SELECT id FROM images WHERE id IN ").list(ids());
        let known = known.then(" UNION ALL SELECT image_id FROM loose_files WHERE image_id IN ").list(ids());
        let known: HashSet<(String,)> = known.rows(&mut *self.reader().await?).await?.into_iter().collect();
        let mut unknown = Vec::new();
        for stray in found.into_iter().filter(|stray| !known.contains(&(stray.id.to_string(),))) {
            // It may have been deleted for good since it was listed.
            if !matches!(self.store.length(&stray.key()).await, Ok(None)) {
                unknown.push(stray);
            }
        }
        Ok(unknown)
    }

    /// Makes a record for it. Its name and tags are lost, so nobody knows who may see it: it becomes private.
    pub async fn adopt(&self, stray: &Stray) -> Result<()> {
        let key = stray.key();
        let original = self.fetch(self.store.read(&key, WHOLE).await?.ok_or_else(|| lost(&key))?).await?;
        let derived = self.derive(&original, self.limits.max_pixels, picture::prepare_stored).await?;
        if derived.shape.format != stray.format {
            return Err(Error::InvalidImage(format!(
                "It is a {} file, whatever its name",
                derived.shape.format
            )));
        }
        let image = Facts {
            id: stray.id.clone(),
            filename: format!("{}.{}", stray.id, stray.format.extension()),
            shape: derived.shape,
            colours: derived.colours,
            size_bytes: original.length,
            sha256: self.sha256(&original).await?,
            created_at: now_ms(),
            deleted_at: None,
            details: Details::default(),
            uploader: None,
        };
        self.store_derived(&image.id, derived).await?;
        let mut change = self.begin_change().await?;
        let seq = image.insert(&mut change).await?;
        TagEdit::adding([Tag::private()].into()).write(&mut change, &[seq]).await?;
        Ok(change.commit().await?)
    }
}

//! Opens a library, and connects its parts.

use std::{path::PathBuf, sync::Arc};

use anyhow::Context;
use picket_api::library::Limits;

use crate::{
    catalog::Catalog,
    db::{Db, DiskSpace, create_private_dir},
    downloads::Downloads,
    edit::Editor,
    files::{
        Files,
        pending::PendingFiles,
        storage::{
            bucket::{Bucket, BucketSettings},
            disk::Disk,
            staging::Staging,
            store::{ORIGINALS, Store},
        },
    },
    ingest::Ingest,
    links::Links,
    maintenance::housekeeping::Maintenance,
    search::Search,
    trash::Trash,
};

/// The library's folder within the data folder.
const FOLDER: &str = "library";

pub struct Settings {
    pub data_dir: PathBuf,
    /// Without a bucket, image files are in the data folder.
    pub bucket: Option<BucketSettings>,
    pub limits: Limits,
}

/// A library's parts. Each holds only what it needs.
pub struct Library {
    /// Lists, counts and looks up images and tags.
    pub search: Search,
    /// Gives thumbnails, full-size files, originals and zips.
    pub downloads: Downloads,
    /// Adds uploaded images.
    pub ingest: Ingest,
    /// Changes tags, dates and captions, and undoes such changes.
    pub editor: Editor,
    pub trash: Trash,
    /// Creates, changes and opens share links.
    pub links: Links,
    /// Cleans up, verifies and restores. It works for the operator, and so takes no `Access`.
    pub maintenance: Maintenance,
}

impl Library {
    /// Nothing can be added to the library while `disk` is full.
    pub async fn open(db: Db, disk: DiskSpace, settings: &Settings) -> anyhow::Result<Self> {
        create_private_dir(&settings.data_dir)?;
        let folder = settings.data_dir.join(FOLDER);
        let staging = Staging::create(folder.join("staging"))
            .await
            .with_context(|| format!("cannot keep pictures in {}", folder.display()))?;
        let store: Arc<dyn Store> = match &settings.bucket {
            Some(bucket) => Arc::new(open_bucket(bucket).await?),
            None => Arc::new(Disk::new(folder)),
        };
        Ok(Self::from_parts(db, disk, store, staging, settings.limits.clone()))
    }

    pub(crate) fn from_parts(
        db: Db,
        disk: DiskSpace,
        store: Arc<dyn Store>,
        staging: Staging,
        limits: Limits,
    ) -> Self {
        let catalog = Catalog::new(db, disk.clone());
        let search = Search::new(catalog.clone());
        let pending = PendingFiles::new(catalog.clone(), store.clone());
        let files = Arc::new(Files::new(catalog.clone(), store, staging, disk, limits.max_pixels));
        let trash = Trash::new(catalog.clone(), search.clone(), pending.clone());
        Self {
            downloads: Downloads::new(catalog.clone(), search.clone(), files.clone()),
            ingest: Ingest::new(catalog.clone(), files.clone(), pending.clone(), limits),
            editor: Editor::new(catalog.clone(), search.clone()),
            links: Links::new(catalog.clone(), search.clone()),
            maintenance: Maintenance::new(catalog, files, pending, trash.clone()),
            search,
            trash,
        }
    }

    /// Whether a library may have stored files there. Asking creates nothing.
    pub fn may_have_files(settings: &Settings) -> bool {
        let folder = settings.data_dir.join(FOLDER);
        if settings.bucket.is_some() { folder.exists() } else { folder.join(ORIGINALS).exists() }
    }
}

pub async fn check_bucket(settings: &BucketSettings) -> anyhow::Result<()> {
    open_bucket(settings).await.map(drop)
}

async fn open_bucket(settings: &BucketSettings) -> anyhow::Result<Bucket> {
    let cannot_use = "cannot use the bucket at STORAGE_URL";
    let bucket = Bucket::new(settings).context(cannot_use)?;
    bucket.check().await.context(cannot_use)?;
    Ok(bucket)
}

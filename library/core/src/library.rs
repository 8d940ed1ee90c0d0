//! Images and their tags. Nothing here knows of HTTP, or of how a caller signed in:
//! each read and write is told what the caller may do by an [`Access`].

mod access;
mod arrival;
mod audiences;
mod bulk_edit;
mod changes;
mod content;
mod derived;
mod description;
mod details;
mod edit;
mod entry_names;
mod filename;
mod finding;
mod following;
mod guest;
mod housekeeping;
mod id;
mod index;
mod link;
mod loose;
mod matching;
mod order;
mod paging;
mod person;
mod picture;
mod query;
mod reach;
mod record;
mod search;
mod selection;
mod sharing;
mod sql;
mod storage;
mod strays;
mod tag;
mod tag_list;
mod tagging;
mod taken;
#[cfg(test)]
mod tests;
mod transfer;
mod trash;
mod undo;
mod upgrading;
mod upload;
mod verify;
mod words;
mod zip_download;

use std::{path::PathBuf, sync::Arc};

use anyhow::Context;
use picket_api::library::Limits;
use picket_base::workers::{self, Workers};
use sqlx::{Any, Transaction, pool::PoolConnection};
use tokio::sync::{Mutex, Semaphore};

use self::{
    index::Index,
    storage::{Bucket, Disk, Staging, Store},
};
use crate::{
    db::{Db, create_private_dir},
    disk_space::DiskSpace,
    error::{Error, Result},
};

pub use self::{
    access::Access,
    audiences::{Audiences, LinkAudience, RoleAudience, Shifts},
    bulk_edit::BulkEdit,
    content::Content,
    description::{Description, MAX_SIDECAR_BYTES, Sidecar, describe, tags_as_typed},
    details::{Detail, Details},
    edit::Edit,
    filename::clean_filename,
    finding::Finder,
    id::ImageId,
    link::{Link, no_such_link},
    paging::{Page, Paging},
    person::Person,
    picture::{Colours, Format, Shape, ThumbnailSize, look_over, run_as_decoder},
    query::{Query, quote_new_keywords},
    record::{Facts, Record, Stored},
    selection::{EITHER_IDS_OR_Q, Selection},
    sharing::{SavedLink, all_links, restore_links},
    storage::{BucketSettings, Chunks, Incoming, time_to_send},
    strays::Stray,
    tag::Tag,
    tag_list::{Counted, TagSearch},
    tagging::TagEdit,
    transfer::{Import, Imported, all_images, all_removed_tags},
    upload::{Given, Upload},
    verify::Original,
    words::fold,
    zip_download::zip_entry,
};

/// Within the data folder.
const FOLDER: &str = "library";

pub struct Settings {
    pub data_dir: PathBuf,
    /// Without one, image files are in the data folder.
    pub bucket: Option<BucketSettings>,
    pub limits: Limits,
}

pub struct Library {
    db: Db,
    store: Arc<dyn Store>,
    staging: Staging,
    disk: DiskSpace,
    workers: Workers,
    /// For making files on demand. Any visitor can ask for that, and each job holds a whole picture.
    turns: Semaphore,
    /// One at a time, since each holds a connection to the database while it reads all its images.
    previewing: Mutex<()>,
    /// One at a time, so that asking for them in a crowd holds up no upload.
    covering: Mutex<()>,
    limits: Limits,
    index: Arc<Index>,
}

impl Library {
    pub async fn open(db: Db, settings: &Settings) -> anyhow::Result<Self> {
        create_private_dir(&settings.data_dir)?;
        upgrading::quote_old_scopes(&db).await.context("cannot bring the roles' scopes up to date")?;
        let mut library =
            Self::in_folder(db, settings.data_dir.join(FOLDER), settings.limits.clone()).await?;
        if let Some(bucket) = &settings.bucket {
            library.store = Arc::new(open_bucket(bucket).await?);
        }
        Ok(library)
    }

    /// Tells without making anything.
    pub fn may_have_files(settings: &Settings) -> bool {
        let folder = settings.data_dir.join(FOLDER);
        if settings.bucket.is_some() { folder.exists() } else { folder.join(storage::ORIGINALS).exists() }
    }

    async fn in_folder(db: Db, folder: PathBuf, limits: Limits) -> anyhow::Result<Self> {
        let staging = Staging::create(folder.join("staging"))
            .await
            .with_context(|| format!("cannot keep pictures in {}", folder.display()))?;
        let (workers, turns) = (Workers::one_per_core(), Semaphore::new(workers::cores()));
        Ok(Self {
            index: Index::new(db.clone()),
            db,
            store: Arc::new(Disk::new(folder)),
            staging,
            disk: DiskSpace::default(),
            workers,
            turns,
            previewing: Mutex::default(),
            covering: Mutex::default(),
            limits,
        })
    }

    /// From then on, nothing can be added while that disk is full.
    pub fn with_disk_space(self, disk: DiskSpace) -> Self {
        Self { disk, ..self }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub async fn check_database(&self) -> Result<()> {
        Ok(sqlx::query("SELECT 1").execute(self.db.reader()).await.map(drop)?)
    }

    pub async fn check_storage(&self) -> Result<()> {
        self.disk.require_room_for_files().await?;
        self.store.check().await
    }

    /// The words of a failure that concerns one stored file. One of the whole store stays an error.
    async fn unless_outage(&self, fault: Error) -> Result<String> {
        self.store.check().await.map(|()| fault.to_string())
    }

    async fn reader(&self) -> Result<PoolConnection<Any>> {
        Ok(self.db.reader().acquire().await?)
    }

    /// Changes take turns, so what one has checked still holds when it commits.
    async fn begin_change(&self) -> Result<Transaction<'static, Any>> {
        self.disk.require_room_for_rows().await?;
        self.take_turn_to_change().await
    }

    /// A change that deletes, and so may use the space that is held back for a full disk.
    async fn begin_deletion(&self) -> Result<Transaction<'static, Any>> {
        self.disk.is_full().await;
        self.take_turn_to_change().await
    }

    async fn take_turn_to_change(&self) -> Result<Transaction<'static, Any>> {
        let mut change = self.db.begin().await?;
        changes::begin(&mut change).await?;
        Ok(change)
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

/// Refuses a role's scope that cannot be read, saying where.
pub fn check_scope(scope: &str) -> Result<()> {
    Query::parse(scope).map(drop)
}

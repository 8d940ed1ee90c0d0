//! Notices that the data folder's disk is full, and keeps a way out of that.
//!
//! SQLite needs free space even to delete rows. So a file holds some back, and is removed when the disk fills up.
//! Signing in and emptying the trash then use that space, while all that would add to the library is refused.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
    time::Duration,
};

use anyhow::anyhow;
use rustix::fs::{FallocateFlags, fallocate, statvfs};

use crate::error::{Error, Result};

const RESERVE_FILE: &str = "reserved-space";
/// On a small disk, it is a sixteenth of the disk.
const MOST_RESERVED: u64 = 32 << 20;
const BETWEEN_CHECKS: Duration = Duration::from_secs(1);

/// The default watches no disk, and always has room. That is for commands, which leave the reserve to the server.
#[derive(Clone, Default)]
pub struct DiskSpace(Option<Arc<Watched>>);

struct Watched {
    folder: PathBuf,
    /// Without the database, deleting needs no space on this disk, and none is held back.
    holds_database: bool,
    /// Locked for the whole of a check.
    was_full: Mutex<bool>,
}

impl DiskSpace {
    /// Checks at once, so that the database can be opened on a full disk, and then every second.
    pub async fn watch(folder: &Path, holds_database: bool) -> Self {
        let watched = Watched { folder: folder.to_owned(), holds_database, was_full: Mutex::default() };
        let disk = Self(Some(Arc::new(watched)));
        disk.is_full().await;
        let checked = disk.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(BETWEEN_CHECKS).await;
                checked.is_full().await;
            }
        });
        disk
    }

    /// Asking also frees the reserve if the disk is full, and takes it again if there is room.
    pub async fn is_full(&self) -> bool {
        let Some(watched) = self.0.clone() else { return false };
        tokio::task::spawn_blocking(move || watched.check()).await.unwrap_or_default()
    }

    pub async fn release_reserve_if_full(&self) {
        self.is_full().await;
    }

    pub async fn require_room_for_files(&self) -> Result<()> {
        if !self.is_full().await {
            return Ok(());
        }
        let what = if self.holds_database() { "the database" } else { "the data folder" };
        Err(Error::Unavailable(anyhow!(
            "The disk that holds {what} is full. Empty the trash, or free some space on the server"
        )))
    }

    pub async fn require_room_for_rows(&self) -> Result<()> {
        if self.holds_database() { self.require_room_for_files().await } else { Ok(()) }
    }

    fn holds_database(&self) -> bool {
        self.0.as_ref().is_some_and(|watched| watched.holds_database)
    }
}

impl Watched {
    fn check(&self) -> bool {
        let mut was_full = self.was_full.lock().unwrap_or_else(PoisonError::into_inner);
        let is_full = self.adjust_reserve().unwrap_or_else(|cause| {
            tracing::debug!(%cause, "could not check the disk's free space");
            false
        });
        match (std::mem::replace(&mut *was_full, is_full), is_full) {
            (false, true) => {
                tracing::error!(folder = ?self.folder, "the disk is full, so nothing can be added")
            }
            (true, false) => tracing::info!("the disk has room again"),
            _ => {}
        }
        is_full
    }

    /// Tells whether the disk is full. Some network file systems report no size, and so never are.
    fn adjust_reserve(&self) -> io::Result<bool> {
        let disk = statvfs(&self.folder)?;
        let [free, total] = [disk.f_bavail, disk.f_blocks].map(|blocks| blocks.saturating_mul(disk.f_frsize));
        let reserve = MOST_RESERVED.min(total / 16);
        let (least_free, file) = (reserve / 8, self.folder.join(RESERVE_FILE));
        if !self.holds_database {
            return Ok(free < least_free);
        }
        if fs::metadata(&file).is_ok_and(|held| held.len() >= reserve) {
            return if free < least_free { fs::remove_file(file).map(|()| true) } else { Ok(false) };
        }
        // With a margin, or taking the reserve would make the disk full again.
        if free < reserve + 2 * least_free {
            return Ok(true);
        }
        allocate(&file, reserve).inspect_err(|_| _ = fs::remove_file(&file)).map(|()| false)
    }
}

fn allocate(path: &Path, length: u64) -> io::Result<()> {
    let mut file = File::create(path)?;
    // Not every file system can set space aside without writing to it.
    fallocate(&file, FallocateFlags::empty(), 0, length)
        .or_else(|_| io::copy(&mut io::repeat(1).take(length), &mut file).map(drop))
}

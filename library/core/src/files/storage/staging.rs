//! Local files on their way into the store. Each removes itself when it is dropped.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
    time::{Duration, UNIX_EPOCH},
};

use sha2::{Digest, Sha256};
use tempfile::{NamedTempFile, TempPath};
use tokio::{fs, io::AsyncWriteExt};

use crate::error::{Error, Result};

/// A file that nothing has written to for this long was left by a crash.
const ABANDONED_AFTER: Duration = Duration::from_secs(60 * 60);

#[derive(Clone)]
pub struct Staging {
    folder: PathBuf,
}

/// A file that is still arriving.
pub struct IncomingFile {
    file: fs::File,
    staged: StagedFile,
    max_bytes: u64,
}

/// A whole file.
pub struct StagedFile {
    pub path: TempPath,
    pub length: u64,
}

impl Staging {
    pub async fn create(folder: PathBuf) -> io::Result<Self> {
        fs::create_dir_all(&folder).await?;
        Ok(Self { folder })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub async fn receive(&self, max_bytes: u64) -> Result<IncomingFile> {
        let folder = self.folder.clone();
        let created =
            tokio::task::spawn_blocking(|| NamedTempFile::new_in(folder)).await.map_err(io::Error::from)?;
        let (file, path) = created?.into_parts();
        Ok(IncomingFile { file: file.into(), staged: StagedFile { path, length: 0 }, max_bytes })
    }

    /// Writes `content` to a new staged file. It blocks.
    pub fn stage(&self, mut content: impl Read) -> io::Result<StagedFile> {
        let mut file = NamedTempFile::new_in(&self.folder)?;
        let length = io::copy(&mut content, &mut file)?;
        Ok(StagedFile { path: file.into_temp_path(), length })
    }

    /// Goes by age, since another process, such as `picket verify`, may be at work here too.
    pub async fn remove_abandoned(&self, now_ms: i64) -> io::Result<()> {
        let now = UNIX_EPOCH + Duration::from_millis(now_ms.unsigned_abs());
        let mut entries = fs::read_dir(&self.folder).await?;
        while let Some(entry) = entries.next_entry().await? {
            // A file in use can be gone by now.
            let Ok(metadata) = entry.metadata().await else { continue };
            if metadata.modified()? + ABANDONED_AFTER > now {
                continue;
            }
            if metadata.is_dir() {
                fs::remove_dir_all(entry.path()).await?;
            } else {
                fs::remove_file(entry.path()).await?;
            }
        }
        Ok(())
    }
}

impl IncomingFile {
    pub async fn write(&mut self, chunk: &[u8]) -> Result<()> {
        self.staged.length += chunk.len() as u64;
        if self.staged.length > self.max_bytes {
            return Err(Self::too_large(self.max_bytes));
        }
        Ok(self.file.write_all(chunk).await?)
    }

    pub async fn finish(mut self) -> Result<StagedFile> {
        self.file.flush().await?;
        Ok(self.staged)
    }

    pub fn too_large(max_bytes: u64) -> Error {
        let mebibytes = max_bytes as f64 / f64::from(1 << 20);
        Error::TooLarge(format!("This file is over the limit of {max_bytes} bytes ({mebibytes:.1} MiB)"))
    }
}

/// In lower-case hex. Blocks.
pub fn sha256_of(path: &Path) -> io::Result<String> {
    let mut file = BufReader::with_capacity(64 * 1024, File::open(path)?);
    let mut hasher = Sha256::new();
    loop {
        let chunk = file.fill_buf()?;
        if chunk.is_empty() {
            return Ok(hex::encode(hasher.finalize()));
        }
        hasher.update(chunk);
        let length = chunk.len();
        file.consume(length);
    }
}

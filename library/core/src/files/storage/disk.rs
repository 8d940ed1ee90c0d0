//! Files in a folder, which must be on the same file system as the staging folder.

use std::{
    fs::{self, File},
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
    path::{Path, PathBuf},
};

use async_trait::async_trait;
use bytes::Bytes;
use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::io::AsyncReadExt;
use tokio_util::io::ReaderStream;

use super::{
    staging::StagedFile,
    store::{ByteStream, Key, Store, WHOLE},
};
use crate::error::{Error, Result};

/// Enough that a thumbnail is opened and read in one trip to a blocking thread.
const CHUNK_BYTES: usize = 256 * 1024;

pub struct Disk {
    root: PathBuf,
}

impl Disk {
    pub fn new(root: PathBuf) -> Self {
        Self { root }
    }

    fn path(&self, key: &Key) -> PathBuf {
        self.root.join(&key.0)
    }
}

#[async_trait]
impl Store for Disk {
    async fn put(&self, key: &Key, file: StagedFile) -> Result<()> {
        let (path, root) = (self.path(key), self.root.clone());
        let work = move || {
            File::options().write(true).open(&file.path)?.sync_all()?;
            fs::create_dir_all(path.parent().unwrap_or(&root))?;
            file.path.persist(&path)?;
            // A name is durable once its folder is, and the folders may be new too.
            path.ancestors().skip(1).take_while(|folder| folder.starts_with(&root)).try_for_each(sync_folder)
        };
        Ok(blocking(work).await?)
    }

    async fn length(&self, key: &Key) -> Result<Option<u64>> {
        Ok(if_present(tokio::fs::metadata(self.path(key)).await)?.map(|metadata| metadata.len()))
    }

    async fn read(&self, key: &Key, range: Range<u64>) -> Result<Option<ByteStream>> {
        let path = self.path(key);
        if range == WHOLE
            && let Some(bytes) = read_if_in_memory(&path)
        {
            return Ok(Some(stream::iter([Ok(bytes)]).boxed()));
        }
        let open = move || {
            let mut file = File::open(path)?;
            let length = range.end.min(file.metadata()?.len()).saturating_sub(range.start);
            let mut first = vec![0; length.min(CHUNK_BYTES as u64) as usize];
            file.seek(SeekFrom::Start(range.start))?;
            file.read_exact(&mut first)?;
            Ok((length - first.len() as u64, Bytes::from(first), file))
        };
        let Some((left, first, file)) = if_present(blocking(open).await)? else { return Ok(None) };
        let rest = (left > 0)
            .then(|| ReaderStream::with_capacity(tokio::fs::File::from_std(file).take(left), CHUNK_BYTES));
        Ok(Some(stream::iter([Ok(first)]).chain(stream::iter(rest).flatten()).err_into().boxed()))
    }

    async fn remove(&self, key: &Key) -> Result<()> {
        if_present(tokio::fs::remove_file(self.path(key)).await)?;
        Ok(())
    }

    async fn list(&self, folder: &str) -> Result<Vec<String>> {
        let folder = self.root.join(folder);
        let names = move || {
            fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
        };
        Ok(if_present(blocking(names).await)?.unwrap_or_default())
    }

    async fn check(&self) -> Result<()> {
        tokio::fs::metadata(&self.root).await.map(drop).map_err(|cause| Error::unavailable("The disk", cause))
    }
}

/// A trip to a blocking thread costs more than all the rest of serving a thumbnail. Linux can open and read
/// a file on condition that it need not wait for the disk, which is safe on an async thread.
#[cfg(target_os = "linux")]
fn read_if_in_memory(path: &Path) -> Option<Bytes> {
    use rustix::{
        fs::{CWD, Mode, OFlags, ResolveFlags, openat2},
        io::{ReadWriteFlags, preadv2},
    };
    let flags = OFlags::RDONLY | OFlags::CLOEXEC;
    let file = File::from(openat2(CWD, path, flags, Mode::empty(), ResolveFlags::CACHED).ok()?);
    let length = Some(file.metadata().ok()?.len()).filter(|length| *length <= CHUNK_BYTES as u64)?;
    let mut bytes = vec![0; length as usize];
    let read = preadv2(&file, &mut [io::IoSliceMut::new(&mut bytes)], 0, ReadWriteFlags::NOWAIT).ok()?;
    (read == bytes.len()).then(|| bytes.into())
}

#[cfg(not(target_os = "linux"))]
fn read_if_in_memory(_: &Path) -> Option<Bytes> {
    None
}

fn sync_folder(folder: &Path) -> io::Result<()> {
    // Windows cannot open a folder as a file, and journals its names anyway.
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}

fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

async fn blocking<T: Send + 'static>(work: impl FnOnce() -> io::Result<T> + Send + 'static) -> io::Result<T> {
    tokio::task::spawn_blocking(work).await?
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::storage::store::collect;

    #[tokio::test]
    async fn a_file_reads_the_same_on_the_spot_and_through_a_thread() {
        let folder = tempfile::tempdir().unwrap();
        let (disk, key) = (Disk::new(folder.path().into()), Key("file".into()));
        assert!(disk.read(&key, WHOLE).await.unwrap().is_none());
        for length in [0, 1, CHUNK_BYTES, CHUNK_BYTES + 1, 3 * CHUNK_BYTES] {
            let bytes = Vec::from_iter((0..length).map(|index| (index % 251) as u8));
            fs::write(disk.path(&key), &bytes).unwrap();
            for range in [WHOLE, 0..length as u64] {
                let chunks = disk.read(&key, range).await.unwrap().unwrap();
                assert!(collect(chunks).await.unwrap() == bytes, "{length}");
            }
        }
        assert!(read_if_in_memory(&disk.path(&key)).is_none(), "a long file would hold up an async thread");
    }
}

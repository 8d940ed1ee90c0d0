//! Finds the files in a zip that may have been unpacked and zipped again, or damaged.

use std::{
    collections::HashMap,
    fs::File,
    io::{self, BufReader, Read, Seek, SeekFrom},
};

use anyhow::Context;
use memchr::memmem;
use zip::{ZipArchive, read::read_zipfile_from_stream};

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
/// More than a header of ours takes.
const HEADER_BYTES: u64 = 1024;

pub struct Entries {
    source: Source,
    /// By name, with `/` between folders.
    places: HashMap<String, u64>,
}

enum Source {
    /// A place is a number in the zip's directory.
    Directory(ZipArchive<BufReader<File>>),
    /// A place is where an entry's own header begins.
    Headers(BufReader<File>),
}

impl Entries {
    pub fn by_directory(file: File) -> anyhow::Result<Self> {
        let zip = ZipArchive::new(BufReader::new(file)).context("it is not a zip, or is cut off")?;
        let places = zip.file_names_raw().map(normal).zip(0..).collect();
        Ok(Self { source: Source::Directory(zip), places })
    }

    /// Reads the whole file, looking for the header that each entry has. It does without the directory.
    pub fn by_search(mut file: File) -> io::Result<Self> {
        let (mut places, mut start, mut window) = (HashMap::new(), 0, Vec::new());
        loop {
            window.clear();
            file.seek(SeekFrom::Start(start))?;
            if (&file).take(1 << 20).read_to_end(&mut window)? < LOCAL_HEADER.len() {
                return Ok(Self { source: Source::Headers(BufReader::new(file)), places });
            }
            for place in memmem::find_iter(&window, LOCAL_HEADER).map(|offset| start + offset as u64) {
                file.seek(SeekFrom::Start(place))?;
                if let Ok(Some(entry)) = read_zipfile_from_stream(&mut (&file).take(HEADER_BYTES)) {
                    // The last wins, since a picture can hold anything and the manifest follows them all.
                    places.insert(normal(entry.name_raw()), place);
                }
            }
            start += (window.len() + 1 - LOCAL_HEADER.len()) as u64;
        }
    }

    /// The uppermost folder that has a file of this name: empty, or ending in `/`.
    pub fn folder_of(&self, name: &str) -> Option<&str> {
        let folders = self.places.keys().filter_map(|path| path.strip_suffix(name));
        let folders = folders.filter(|folder| folder.is_empty() || folder.ends_with('/'));
        folders.min_by_key(|folder| (folder.matches('/').count(), *folder))
    }

    pub fn open(&mut self, path: &str) -> anyhow::Result<Box<dyn Read + '_>> {
        const ABSENT: &str = "it is not in the archive";
        let place = *self.places.get(&normal(path.as_bytes())).context(ABSENT)?;
        Ok(match &mut self.source {
            Source::Directory(zip) => Box::new(zip.by_index(place as usize)?),
            Source::Headers(file) => {
                file.seek(SeekFrom::Start(place))?;
                Box::new(read_zipfile_from_stream(file)?.context(ABSENT)?)
            }
        })
    }
}

/// Some of Windows' tools write `\` between folders.
fn normal(name: &[u8]) -> String {
    String::from_utf8_lossy(name).replace('\\', "/")
}

//! Finds the pictures among files and folders.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use walkdir::{DirEntry, WalkDir};

use super::sidecar;
use crate::library::Format;

/// What Windows and Synology drives leave among photos. The last holds a small copy of each.
const CLUTTER: [&str; 3] = ["Thumbs.db", "desktop.ini", "@eaDir"];

pub enum Found {
    Picture(Picture),
    Other(PathBuf),
    Unreadable(PathBuf, String),
}

pub struct Picture {
    pub path: PathBuf,
    /// The folders that it is in, from the one that was named on down.
    pub folders: Vec<OsString>,
}

pub fn find(named: &Path) -> impl Iterator<Item = Found> {
    let entries = WalkDir::new(named).follow_links(true).sort_by_file_name().into_iter();
    entries.filter_entry(|entry| entry.depth() == 0 || !is_clutter(entry)).filter_map(
        move |entry| match entry {
            Ok(entry) if entry.file_type().is_dir() || sidecar::is_one(entry.path()) => None,
            Ok(entry) => Some(classify(named, entry)),
            Err(error) => {
                let cause = error
                    .io_error()
                    .map_or("it links to a folder that it is in".to_owned(), ToString::to_string);
                Some(Found::Unreadable(error.path().unwrap_or(named).to_owned(), cause))
            }
        },
    )
}

fn is_clutter(entry: &DirEntry) -> bool {
    let name = entry.file_name();
    name.as_encoded_bytes().starts_with(b".") || CLUTTER.iter().any(|known| name.eq_ignore_ascii_case(known))
}

fn classify(named: &Path, entry: DirEntry) -> Found {
    // Reading a pipe or a device might never end.
    if !entry.file_type().is_file() {
        return Found::Other(entry.into_path());
    }
    let (depth, path) = (entry.depth(), entry.into_path());
    // A file that was named itself is always sent, so that the server can say what is wrong with it.
    if depth == 0 {
        return Found::Picture(Picture { path, folders: Vec::new() });
    }
    match may_be_a_picture(&path) {
        Ok(true) => {
            let below = path.iter().rev().skip(1).take(depth - 1);
            let folders = below.chain(named.file_name()).map(OsString::from).collect();
            Found::Picture(Picture { path, folders })
        }
        Ok(false) => Found::Other(path),
        Err(error) => Found::Unreadable(path, error.to_string()),
    }
}

/// By its name, so that a broken photo is reported; or by its bytes, as chat apps save some with no extension.
fn may_be_a_picture(path: &Path) -> io::Result<bool> {
    let extension = path.extension().and_then(|extension| extension.to_str());
    if extension.and_then(Format::from_extension).is_some() {
        return Ok(true);
    }
    let mut start = Vec::new();
    File::open(path)?.take(4096).read_to_end(&mut start)?;
    // Most cameras' raw files begin as TIFFs do.
    Ok(Format::detect(&start).is_ok_and(|format| format != Format::Tiff))
}

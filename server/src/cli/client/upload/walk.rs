//! Finds the pictures among files and folders, and lists what lies beside them.

use std::{
    collections::HashMap,
    ffi::{OsStr, OsString},
    fs::{self, File},
    io::{self, Read},
    path::{Component, Path, PathBuf},
};

use picket_api::folders::{SidecarKind, is_clutter};
use picket_media::detect_format;
use picket_query::{Format, fold};
use walkdir::{DirEntry, WalkDir};

pub enum Found {
    Picture(Picture),
    /// With its index in [`Walk::files`]. It may be a sidecar.
    Other(PathBuf, usize),
    /// A folder such as a recycle bin.
    Clutter(PathBuf),
    Unreadable(PathBuf, String),
}

pub struct Picture {
    pub path: PathBuf,
    /// Its index in [`Walk::files`].
    pub file: usize,
    /// The folders that it is in, from the one that was named on down.
    pub folders: Vec<OsString>,
}

pub struct Listed {
    pub path: PathBuf,
    /// The whole path of its folder, since the folders above the one that was named tell whether it is an export.
    pub folder: String,
    pub name: String,
    pub is_picture: bool,
    /// It was named, or is in a folder that was. Otherwise it only lies beside a file that was named.
    pub is_given: bool,
}

#[derive(Default)]
pub struct Walk {
    /// For each folder, its files' indexes in `files`.
    listings: HashMap<PathBuf, HashMap<OsString, usize>>,
    /// Every file in the folders that were visited, also those beside a file that was named by itself.
    pub files: Vec<Listed>,
    pub found: Vec<Found>,
}

impl Walk {
    pub fn add(&mut self, named: &Path) {
        let mut entries = WalkDir::new(named).follow_links(true).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let is_unwanted = |path: &Path, depth| {
                depth > 0 && is_clutter(&path.file_name().unwrap_or_default().to_string_lossy())
            };
            let found = match entry {
                Ok(entry) if is_unwanted(entry.path(), entry.depth()) => {
                    entry.file_type().is_dir().then(|| {
                        entries.skip_current_dir();
                        Found::Clutter(entry.into_path())
                    })
                }
                Ok(entry) if entry.file_type().is_dir() => None,
                Ok(entry) => Some(
                    self.classify(named, &entry)
                        .unwrap_or_else(|error| Found::Unreadable(entry.into_path(), error.to_string())),
                ),
                Err(error) if error.path().is_some_and(|path| is_unwanted(path, error.depth())) => None,
                Err(error) => {
                    let cause = error
                        .io_error()
                        .map_or("it links to a folder that it is in".to_owned(), ToString::to_string);
                    Some(Found::Unreadable(error.path().unwrap_or(named).to_owned(), cause))
                }
            };
            self.found.extend(found);
        }
    }

    fn classify(&mut self, named: &Path, entry: &DirEntry) -> io::Result<Found> {
        let (path, depth) = (entry.path().to_owned(), entry.depth());
        let listing = self.listing(path.parent().unwrap_or(named))?;
        // A file system that ignores case opens a file that was named in another spelling than it lists.
        let in_any_case = || listing.iter().find(|(name, _)| fold_name(name) == fold_name(entry.file_name()));
        let file = listing.get(entry.file_name()).or_else(|| Some(in_any_case()?.1));
        let file = *file.ok_or_else(|| io::Error::other("it appeared after its folder was read"))?;
        self.files[file].is_given = true;
        // Reading a pipe or a device might never end. A file that was named itself is always sent,
        // so that the server can say what is wrong with it.
        let is_sidecar = SidecarKind::of(&self.files[file].name).is_some();
        if !entry.file_type().is_file() || is_sidecar || (depth > 0 && !may_be_a_picture(&path)?) {
            return Ok(Found::Other(path, file));
        }
        self.files[file].is_picture = true;
        let below = path.iter().rev().skip(1).take(depth.saturating_sub(1));
        let folders = below.chain(named.file_name().filter(|_| depth > 0)).map(OsString::from).collect();
        Ok(Found::Picture(Picture { path, file, folders }))
    }

    fn listing(&mut self, folder: &Path) -> io::Result<&HashMap<OsString, usize>> {
        let here = Path::new(".").join(folder);
        // The name of a link to a folder counts, so links are resolved only where `..` makes that necessary.
        let goes_up = here.components().any(|part| part == Component::ParentDir);
        let whole = if goes_up { here.canonicalize()? } else { std::path::absolute(&here)? };
        if !self.listings.contains_key(&whole) {
            let mut names =
                fs::read_dir(&here)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
            names.retain(|name| !here.join(name).is_dir());
            names.sort();
            let text = Vec::from_iter(whole.iter().map(|name| name.to_string_lossy())).join("/");
            let listing = names.iter().cloned().zip(self.files.len()..).collect();
            self.files.extend(names.iter().map(|name| Listed {
                path: folder.join(name),
                folder: text.clone(),
                name: name.to_string_lossy().into_owned(),
                is_picture: false,
                is_given: false,
            }));
            self.listings.insert(whole.clone(), listing);
        }
        Ok(&self.listings[&whole])
    }
}

fn fold_name(name: &OsStr) -> String {
    fold(&name.to_string_lossy())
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
    Ok(detect_format(&start).is_ok_and(|format| format != Format::Tiff))
}

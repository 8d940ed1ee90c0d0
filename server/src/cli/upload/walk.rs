//! Finds the pictures among files and folders, each with its sidecars.

use std::{
    collections::{HashMap, HashSet},
    ffi::OsString,
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

use picket_api::folders::{is_clutter, pair_sidecars};
use walkdir::{DirEntry, WalkDir};

use crate::library::{Format, fold};

pub enum Found {
    Picture(Picture),
    Other(PathBuf),
    /// A folder such as a recycle bin.
    Clutter(PathBuf),
    Unreadable(PathBuf, String),
}

pub struct Picture {
    pub path: PathBuf,
    pub sidecars: Vec<PathBuf>,
    /// The folders that it is in, from the one that was named on down.
    pub folders: Vec<OsString>,
}

/// Which files of one folder belong to which.
#[derive(Default)]
struct Listing {
    sidecars_of: HashMap<OsString, Vec<OsString>>,
    sidecars: HashSet<OsString>,
}

#[derive(Default)]
pub struct Walk {
    listings: HashMap<PathBuf, Listing>,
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
                Ok(entry) => self
                    .classify(named, &entry)
                    .unwrap_or_else(|error| Some(Found::Unreadable(entry.into_path(), error.to_string()))),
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

    /// `None` for a sidecar.
    fn classify(&mut self, named: &Path, entry: &DirEntry) -> io::Result<Option<Found>> {
        let (path, depth) = (entry.path().to_owned(), entry.depth());
        let listing = self.listing(path.parent().unwrap_or(named))?;
        if listing.sidecars.contains(entry.file_name()) {
            return Ok(None);
        }
        // Reading a pipe or a device might never end. A file that was named itself is always sent,
        // so that the server can say what is wrong with it.
        if !entry.file_type().is_file() || (depth > 0 && !may_be_a_picture(&path)?) {
            return Ok(Some(Found::Other(path)));
        }
        let names = listing.sidecars_of.get(entry.file_name()).into_iter().flatten();
        let sidecars = names.map(|name| path.with_file_name(name)).collect();
        let below = path.iter().rev().skip(1).take(depth.saturating_sub(1));
        let folders = below.chain(named.file_name().filter(|_| depth > 0)).map(OsString::from).collect();
        Ok(Some(Found::Picture(Picture { path, sidecars, folders })))
    }

    fn listing(&mut self, folder: &Path) -> io::Result<&Listing> {
        if !self.listings.contains_key(folder) {
            self.listings.insert(folder.to_owned(), Listing::of(&Path::new(".").join(folder))?);
        }
        Ok(&self.listings[folder])
    }
}

impl Listing {
    fn of(folder: &Path) -> io::Result<Self> {
        let names =
            fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
        let texts = Vec::from_iter(names.iter().map(|name| name.to_string_lossy()));
        let mut listing = Self::default();
        for (name, paired) in
            names.iter().zip(pair_sidecars(&Vec::from_iter(texts.iter().map(|text| &**text)), fold))
        {
            if !paired.is_empty() {
                let sidecars = Vec::from_iter(paired.into_iter().map(|index| names[index].clone()));
                listing.sidecars.extend(sidecars.iter().cloned());
                listing.sidecars_of.insert(name.clone(), sidecars);
            }
        }
        Ok(listing)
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

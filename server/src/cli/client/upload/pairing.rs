//! Reads what the shared rules in [`picket_api::folders`] need to pair sidecars and to find private pictures.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

use picket_api::folders::{Content, Entry, MAX_CONTENT_BYTES, Outcome, Plan, SidecarKind};
use picket_query::fold;
use sha2::{Digest, Sha256};

use super::walk::Listed;
use crate::cli::terminal::progress;

pub struct Pairing {
    files: Vec<Listed>,
    /// One for each of `files`.
    pub outcomes: Vec<Outcome>,
    unpaired: Vec<usize>,
}

impl Pairing {
    pub fn of(files: Vec<Listed>) -> Self {
        let bar = progress::bar("Reading sidecars", files.len());
        let contents = Vec::from_iter(bar.wrap_iter(files.iter()).map(content_of));
        bar.finish_and_clear();
        let entries = Vec::from_iter(files.iter().zip(&contents).map(|(file, content)| Entry {
            folder: &file.folder,
            name: &file.name,
            size: file.path.metadata().map_or(0, |metadata| metadata.len()),
            is_picture: file.is_picture,
            content,
        }));
        let mut plan = Plan::new(&entries, fold);
        while let wanted @ [_, ..] = &plan.files_to_compare()[..] {
            plan.compare(&Vec::from_iter(wanted.iter().map(|file| (*file, hash(&files[*file].path).ok()))));
        }
        plan.note_unsent_pictures(&|file| files[file].is_given);
        let (outcomes, unpaired) = (plan.outcomes, plan.unpaired);
        Self { files, outcomes, unpaired }
    }

    pub fn sidecars_of(&self, picture: usize) -> impl Iterator<Item = &PathBuf> {
        self.outcomes[picture].sidecars.iter().map(|sidecar| &self.files[*sidecar].path)
    }

    /// The sidecars that hide a picture or cannot be read, and whose picture was not found.
    pub fn unpaired(&self) -> impl ExactSizeIterator<Item = &PathBuf> {
        self.unpaired.iter().map(|sidecar| &self.files[*sidecar].path)
    }
}

fn content_of(file: &Listed) -> Content {
    if SidecarKind::of(&file.name).is_none() {
        return Content::default();
    }
    let is_readable = file.path.metadata().is_ok_and(|it| it.is_file() && it.len() <= MAX_CONTENT_BYTES);
    Content::read(&file.name, is_readable.then(|| fs::read(&file.path).ok()).flatten().as_deref())
}

fn hash(path: &Path) -> io::Result<u64> {
    let (mut file, mut hasher, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
    while let length @ 1.. = file.read(&mut buffer)? {
        hasher.update(&buffer[..length]);
    }
    Ok(hasher.finalize().iter().take(8).fold(0, |hash, byte| hash << 8 | u64::from(*byte)))
}

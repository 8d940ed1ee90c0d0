//! An archive that has been opened, and whose manifest has been read.

use std::{fs::File, io::Read, path::Path};

use anyhow::Context;
use picket_base::text;

use super::{
    entries::Entries,
    manifest::{self, Contents, Manifest},
};

/// Is told what is being done, how many steps of it are over, and of how many.
pub type Progress<'a> = &'a dyn Fn(&'static str, usize, usize);

pub struct Archive {
    /// Ways to find a file. Each is tried where the one before fails.
    pub(super) ways: Vec<Entries>,
    /// What holds the manifest: empty, or ending in `/`.
    pub(super) folder: String,
    pub(super) manifest: Manifest,
    pub(super) skips_damage: bool,
}

impl Archive {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        Self::read(vec![Entries::by_directory(File::open(path)?)?], &[manifest::NAME], false)
    }

    /// For one with damage anywhere in it.
    pub fn salvage(path: &Path) -> anyhow::Result<Self> {
        let directory = Entries::by_directory(File::open(path)?).ok();
        let ways = directory.into_iter().chain([Entries::by_search(File::open(path)?)?]).collect();
        Self::read(ways, &[manifest::NAME, manifest::SPARE], true)
    }

    fn read(mut ways: Vec<Entries>, names: &[&str], skips_damage: bool) -> anyhow::Result<Self> {
        let mut found = None;
        for (name, way) in
            names.iter().flat_map(|name| (0..ways.len()).map(move |way| (name, way))).collect::<Vec<_>>()
        {
            let Some(folder) = ways[way].folder_of(name).map(String::from) else { continue };
            let json = read_whole(&mut ways[way], &format!("{folder}{name}"));
            // An empty one is what a wrong length gives.
            let is_sound = json.as_ref().is_ok_and(|json| !json.is_empty());
            found = Some((folder, json));
            if is_sound {
                break;
            }
        }
        let (folder, json) = found.context("it has no manifest.json, so it is not a backup")?;
        let manifest = json.and_then(|json| Manifest::parse(&text::decode(&json)?));
        Ok(Self { ways, folder, manifest: manifest.context("cannot use its manifest.json")?, skips_damage })
    }

    pub fn contents(&self) -> Contents {
        self.manifest.contents()
    }

    pub fn made_at(&self) -> i64 {
        self.manifest.created_at
    }

    /// The names of the images that the backup could not take.
    pub fn left_out(&self) -> impl Iterator<Item = &str> {
        self.manifest.damaged.iter().map(|image| image.filename.as_str())
    }
}

fn read_whole(entries: &mut Entries, path: &str) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    entries.open(path)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

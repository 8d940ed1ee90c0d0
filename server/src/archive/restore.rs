//! Reads an archive into an empty library.

use std::{
    fs::File,
    io::{BufReader, Read},
};

use anyhow::Context;
use zip::ZipArchive;

use super::{
    Contents, Progress,
    manifest::{self, Manifest},
};
use crate::{
    auth::directory::portable::People,
    db::Db,
    library::{Import, Library},
    text,
};

const NOT_EMPTY: &str = "this library cannot be restored into. Use a new data folder, or a new database";

pub struct Archive {
    zip: ZipArchive<BufReader<File>>,
    manifest: Manifest,
}

impl Archive {
    pub fn open(file: File) -> anyhow::Result<Self> {
        let mut zip = ZipArchive::new(BufReader::new(file)).context("it is not a zip, or is cut off")?;
        let mut json = Vec::new();
        let mut entry =
            zip.by_name(manifest::NAME).context("it has no manifest.json, so it is not a backup")?;
        let read = entry.read_to_end(&mut json).map_err(anyhow::Error::from);
        let manifest = read.and_then(|_| Manifest::parse(&text::decode(&json)?));
        drop(entry);
        Ok(Self { zip, manifest: manifest.context("cannot use its manifest.json")? })
    }

    /// The names of the images that the backup could not take.
    pub fn left_out(&self) -> impl Iterator<Item = &str> {
        self.manifest.damaged.iter().map(|image| image.filename.as_str())
    }

    /// All or nothing. Thumbnails are not made here.
    pub async fn restore(
        &mut self,
        db: &Db,
        library: &Library,
        progress: Progress<'_>,
    ) -> anyhow::Result<Contents> {
        People::must_be_absent(&mut *db.reader().acquire().await?).await.context(NOT_EMPTY)?;
        let mut import = library.begin_import().await.context(NOT_EMPTY)?;
        if let Err(error) = self.fill(&mut import, progress).await {
            import.abandon().await;
            return Err(error.context("nothing was restored"));
        }
        Ok(self.manifest.contents())
    }

    async fn fill(&mut self, import: &mut Import<'_>, progress: Progress<'_>) -> anyhow::Result<()> {
        for (done, image) in self.manifest.images.iter().enumerate() {
            progress(done, self.manifest.images.len());
            let (facts, tags) = image.read()?;
            let cannot_take = || format!("cannot take {:?} ({:?})", image.path, image.filename);
            let original = self.zip.by_name(&image.path).with_context(cannot_take)?;
            import.store(facts, tags, original).await.with_context(cannot_take)?;
        }
        let mut change = import.record().await?;
        self.manifest.people.import(&mut change).await?;
        Ok(change.commit().await?)
    }
}

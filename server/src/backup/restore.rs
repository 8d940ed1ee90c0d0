//! Reads an archive into an empty library.

use anyhow::{Context, ensure};
use picket_auth::UserManager;
use picket_library::{Error, Import, Imported, Library, Result};

use super::{
    archive::{Archive, Progress},
    manifest::Contents,
};

const NOT_EMPTY: &str = "this library cannot be restored into. Use a new data folder, or a new database";
const NOTHING: &str = "nothing was restored";

pub struct Restored {
    pub contents: Contents,
    /// Each image that was passed over, and why.
    pub skipped: Vec<String>,
    pub paused_links: usize,
}

impl Archive {
    /// All or nothing, but for damaged originals where those are skipped. Thumbnails are not made here.
    pub async fn restore(
        &mut self,
        library: &Library,
        users: &UserManager,
        progress: Progress<'_>,
    ) -> anyhow::Result<Restored> {
        let refusal = |cause: Error| {
            let advice = if matches!(cause, Error::Conflict(_)) { NOT_EMPTY } else { NOTHING };
            anyhow::Error::from(cause).context(advice)
        };
        ensure!(users.is_empty().await.context(NOTHING)?, "{NOT_EMPTY}: it has users or roles already");
        let images: Vec<_> =
            self.manifest.images.iter().map(|image| image.read()).collect::<Result<_, _>>()?;
        let mut import = library
            .maintenance
            .begin_import(images.iter().map(|image| &image.meta))
            .await
            .map_err(refusal)?;
        match self.fill(&mut import, users, &images, progress).await {
            Ok(skipped) => Ok(Restored {
                contents: Contents { images: images.len() - skipped.len(), ..self.contents() },
                skipped,
                paused_links: self.manifest.links.len(),
            }),
            Err(error) => {
                import.abandon().await;
                Err(error)
            }
        }
    }

    async fn fill(
        &mut self,
        import: &mut Import<'_>,
        users: &UserManager,
        images: &[Imported],
        progress: Progress<'_>,
    ) -> anyhow::Result<Vec<String>> {
        let mut skipped = Vec::new();
        for (done, image) in images.iter().enumerate() {
            progress("Restoring", done, images.len());
            let path = format!("{}{}", self.folder, self.manifest.images[done].path);
            let Err(cause) = self.store(import, &path, image).await else { continue };
            let fault = format!("{path:?} ({:?}): {cause}", image.meta.filename);
            match cause {
                Error::InvalidImage(_) if self.skips_damage => skipped.push(fault),
                Error::InvalidImage(_) => {
                    anyhow::bail!("{NOTHING}: cannot take {fault}. Add --skip-damaged to restore the rest")
                }
                _ => anyhow::bail!("{NOTHING}: cannot store {fault}"),
            }
        }
        let mut change = import
            .insert_rows(&self.manifest.links, |done, total| progress("Recording", done, total))
            .await
            .context(NOTHING)?;
        users.import(change.connection(), &self.manifest.people).await.context(NOTHING)?;
        let unsure = "the database did not confirm the restore. Run it again; if it then finds images, it went through";
        change.commit().await.context(unsure)?;
        Ok(skipped)
    }

    async fn store(&mut self, import: &mut Import<'_>, path: &str, image: &Imported) -> Result<()> {
        let mut outcome = Ok(());
        for way in &mut self.ways {
            outcome = match way.open(path) {
                Ok(original) => import.store(image, original).await,
                Err(cause) => Err(Error::InvalidImage(format!("{cause:#}"))),
            };
            if !matches!(outcome, Err(Error::InvalidImage(_))) {
                break;
            }
        }
        outcome
    }
}

//! `picket verify`

use std::io;

use anyhow::ensure;
use futures_util::{StreamExt, stream};

use super::{
    library::{describe_fault, open_existing},
    progress::{self, counted},
};
use crate::{
    config::{Config, Flags},
    db::Db,
    error::{Error, Result},
    library::{self, Facts, Library, Original},
};

/// Enough to keep the library's workers busy.
const IMAGES_AT_ONCE: usize = 8;

#[derive(clap::Args)]
#[command(after_help = "\
The server can keep running. The exit status is 1 if any original is missing, unreadable or altered.

Examples:
  picket verify
  picket verify --rebuild-all --data-dir /var/lib/picket")]
pub struct Args {
    /// Rebuild every thumbnail, not only those that are missing or damaged
    #[arg(long)]
    rebuild_all: bool,
}

enum Finding {
    Sound,
    Rebuilt,
    Damaged(Original),
}

pub async fn run(flags: &Flags, args: Args) -> anyhow::Result<()> {
    let (db, library) = open_existing(&Config::load(flags)?).await?;
    check(&db, &library, args.rebuild_all).await
}

/// Names each problem, sums up, and fails if there was one.
pub async fn check(db: &Db, library: &Library, rebuild_all: bool) -> anyhow::Result<()> {
    let images = library::all_images(&mut *db.reader().acquire().await?).await?;
    let bar = progress::bar("Checking", images.len());
    let (mut rebuilt, mut problems) = (0, 0);
    let mut findings = stream::iter(images.iter().map(|record| &record.facts))
        .map(async |image| (image, examine(library, image, rebuild_all).await))
        .buffered(IMAGES_AT_ONCE);
    while let Some((image, finding)) = findings.next().await {
        bar.inc(1);
        let problem = match finding {
            // Not found means deleted for good in the meantime.
            Ok(Finding::Sound) | Err(Error::NotFound(_)) => continue,
            Ok(Finding::Rebuilt) => {
                rebuilt += 1;
                continue;
            }
            Ok(Finding::Damaged(fault)) => describe_fault(image, &fault),
            Err(error) => format!("failed: {} ({:?}): {error}", image.stored_as(), image.filename),
        };
        problems += 1;
        bar.suspend(|| println!("{problem}"));
    }
    bar.finish_and_clear();
    println!("Checked {}, and made thumbnails for {rebuilt}.", counted(images.len(), "image"));
    ensure!(problems == 0, "found {}", counted(problems, "problem"));
    Ok(())
}

async fn examine(library: &Library, image: &Facts, rebuild: bool) -> Result<Finding> {
    match library.check_original(image, io::sink()).await? {
        Original::Sound if rebuild || !library.has_sound_thumbnails(image).await? => {
            library.rebuild_thumbnails(image).await.map(|()| Finding::Rebuilt)
        }
        Original::Sound | Original::Purged => Ok(Finding::Sound),
        // Its thumbnails may be the best that is left of it, so they stay.
        fault => Ok(Finding::Damaged(fault)),
    }
}

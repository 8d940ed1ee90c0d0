//! `picket verify`

use std::io;

use anyhow::ensure;
use futures_util::{StreamExt, stream};
use picket_library::{
    Error, ImageMeta, Library, OriginalState, Orphan, Result, all_images,
    db::{Db, find_damage},
};

use super::messages::describe_fault;
use crate::{
    cli::terminal::progress::{Meter, counted},
    config::{Config, Flags},
    startup::open_existing,
};

/// Enough to keep the library's workers busy.
const IMAGES_AT_ONCE: usize = 8;

#[derive(clap::Args)]
#[command(after_help = "\
The server can keep running. The exit status is 1 if the database is damaged, or if any original is missing,
unreadable, altered or without a record.

Examples:
  picket verify
  picket verify --rebuild-all --data-dir /var/lib/picket")]
pub struct Args {
    /// Rebuild every thumbnail, not only those that are missing or damaged
    #[arg(long)]
    rebuild_all: bool,
    /// Make a record, tagged private, for each original that has none
    #[arg(long)]
    adopt: bool,
}

enum Finding {
    Intact,
    Rebuilt,
    Damaged(OriginalState),
}

pub async fn run(flags: &Flags, args: Args) -> anyhow::Result<()> {
    let (db, library) = open_existing(&Config::load(flags)?).await?;
    let mut problems = 0;
    for damage in find_damage(&db).await? {
        problems += 1;
        println!("database: {damage}");
    }
    ensure!(
        problems == 0,
        "the database is damaged. Back up to a new file if that still works, and restore the newest sound backup \
         into a new data folder or database"
    );
    problems += check_images(&db, &library, args.rebuild_all, &Meter::on_a_terminal()).await?;
    let orphans = library.maintenance.orphans().await?;
    problems += if args.adopt { adopt(&library, &orphans).await } else { name_orphans(&orphans) };
    ensure!(problems == 0, "found {}", counted(problems, "problem"));
    Ok(())
}

/// Gives the number of problems, as do the two below.
fn name_orphans(orphans: &[Orphan]) -> usize {
    orphans.iter().for_each(|orphan| println!("no record: {orphan}"));
    Orphan::warning(orphans).iter().for_each(|warning| eprintln!("warning: {warning}"));
    orphans.len()
}

async fn adopt(library: &Library, orphans: &[Orphan]) -> usize {
    let (meter, mut problems) = (Meter::on_a_terminal(), 0);
    for (done, orphan) in orphans.iter().enumerate() {
        meter.show("Adopting", done, orphans.len());
        if let Err(error) = library.maintenance.adopt(orphan).await {
            problems += 1;
            meter.print(&format!("not adopted: {orphan}: {error}"));
        }
    }
    meter.clear();
    println!("Adopted {}, tagged private.", counted(orphans.len() - problems, "original"));
    problems
}

pub async fn check_images(
    db: &Db,
    library: &Library,
    rebuild_all: bool,
    meter: &Meter,
) -> anyhow::Result<usize> {
    let images = all_images(&mut *db.reader().acquire().await?).await?;
    let (mut rebuilt, mut problems) = (0, 0);
    let mut findings = stream::iter(images.iter().map(|record| &record.meta))
        .map(async |image| (image, examine(library, image, rebuild_all).await))
        .buffered(IMAGES_AT_ONCE)
        .enumerate();
    while let Some((done, (image, finding))) = findings.next().await {
        meter.show("Checking", done, images.len());
        let problem = match finding {
            // Not found means deleted for good in the meantime.
            Ok(Finding::Intact) | Err(Error::NotFound(_)) => continue,
            Ok(Finding::Rebuilt) => {
                rebuilt += 1;
                continue;
            }
            Ok(Finding::Damaged(fault)) => describe_fault(image, &fault),
            Err(error) => format!("failed: {} ({:?}): {error}", image.stored_as(), image.filename),
        };
        problems += 1;
        meter.print(&problem);
    }
    meter.clear();
    println!("Checked {}, and made thumbnails for {rebuilt}.", counted(images.len(), "image"));
    Ok(problems)
}

async fn examine(library: &Library, image: &ImageMeta, rebuild: bool) -> Result<Finding> {
    match library.maintenance.check_original(image, io::sink()).await? {
        OriginalState::Intact if rebuild || !library.maintenance.has_intact_thumbnails(image).await? => {
            library.maintenance.rebuild_thumbnails(image).await.map(|()| Finding::Rebuilt)
        }
        OriginalState::Intact | OriginalState::Purged => Ok(Finding::Intact),
        // Its thumbnails may be the best that is left of it, so they stay.
        fault => Ok(Finding::Damaged(fault)),
    }
}

//! `picket restore`

use std::{fs::File, path::PathBuf};

use anyhow::Context;

use super::{
    library::{describe_contents, open},
    progress, verify,
};
use crate::{
    archive::Archive,
    config::{Config, Flags},
};

#[derive(clap::Args)]
#[command(after_help = "\
It refuses a library that has images, users or roles. Settings are not part of a backup.

Example:
  picket restore picket.zip --data-dir /var/lib/picket")]
pub struct Args {
    /// A zip that `picket backup` wrote
    file: PathBuf,
}

pub async fn run(flags: &Flags, Args { file }: Args) -> anyhow::Result<()> {
    let config = Config::load(flags)?;
    let archive = File::open(&file).map_err(anyhow::Error::from).and_then(Archive::open);
    let mut archive = archive.with_context(|| format!("cannot restore from {}", file.display()))?;
    let (db, library) = open(&config).await?;

    let bar = progress::bar("Restoring", 0);
    let contents = archive.restore(&db, &library, &progress::following(&bar)).await?;
    bar.finish_and_clear();
    println!("Restored {}.", describe_contents(&contents));
    for name in archive.left_out() {
        eprintln!("warning: {name:?} was damaged when the backup was made, and is not in it");
    }
    let checked = verify::check(&db, &library, false).await;
    checked.context("the library is restored, but not all of it is ready. Run `picket verify` to try again")
}

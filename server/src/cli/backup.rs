//! `picket backup`

use std::{
    fs::File,
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};

use super::{
    library::{describe_contents, describe_fault, open_existing},
    progress::{self, counted},
};
use crate::{
    archive,
    config::{Config, Flags},
};

#[derive(clap::Args)]
#[command(after_help = "\
The server can keep running. The archive holds private pictures and sign-in secrets: keep it safe.

Examples:
  picket backup picket.zip
  picket backup --force /mnt/usb/picket.zip --data-dir /var/lib/picket")]
pub struct Args {
    /// The zip to write
    file: PathBuf,
    /// Replace the file if it exists, once the new one is whole
    #[arg(long)]
    force: bool,
}

pub async fn run(flags: &Flags, Args { file, force }: Args) -> anyhow::Result<()> {
    ensure!(!file.is_dir(), "{} is a folder. Name the zip to write", file.display());
    ensure!(force || !file.exists(), "{} exists already. Add --force to replace it", file.display());
    let (db, library) = open_existing(&Config::load(flags)?).await?;

    // It gets its name only when whole, so a backup that fails is never taken for a good one.
    let cannot_write = || format!("cannot write {}", file.display());
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let draft = tempfile::Builder::new().prefix("picket-backup-").suffix(".partial").tempfile_in(folder);
    let draft = draft.with_context(cannot_write)?;
    let bar = progress::bar("Backing up", 0);
    let backup = archive::back_up(&db, &library, draft.as_file(), &progress::following(&bar)).await;
    let backup = backup.with_context(cannot_write)?;
    bar.finish_and_clear();

    for (image, fault) in &backup.damaged {
        eprintln!("{}", describe_fault(image, fault));
    }
    ensure!(
        backup.damaged.is_empty() || !file.exists(),
        "{} was not replaced, as it may hold sound copies of these. Back up to another file",
        file.display()
    );
    draft.as_file().sync_all().with_context(cannot_write)?;
    draft.persist(&file).with_context(cannot_write)?;
    File::open(folder)?.sync_all().with_context(cannot_write)?;

    println!("Wrote {} to {}.", describe_contents(&backup.contents), file.display());
    ensure!(backup.damaged.is_empty(), "the backup lacks {}", counted(backup.damaged.len(), "damaged image"));
    Ok(())
}

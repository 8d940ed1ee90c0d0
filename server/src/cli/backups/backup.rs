//! `picket backup`

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use picket_library::Orphan;

use super::{
    atomic_file::AtomicFile,
    messages::{describe_contents, describe_fault},
};
use crate::{
    backup::{Archive, Contents, back_up},
    cli::terminal::{
        progress::{Meter, counted},
        signals::stop_signal,
    },
    config::{Config, Flags},
    startup::open_existing,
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
    let config = Config::load(flags)?;
    let (db, library) = open_existing(&config).await?;
    let users = config.user_manager_in(&db).await?;
    let orphans = Orphan::warning(&library.maintenance.orphans().await?);

    let (stop, meter) = (stop_signal()?, Meter::on_a_terminal());
    let cannot_write = || format!("cannot write {}", file.display());
    let output = AtomicFile::beside(&file).with_context(cannot_write)?;
    let progress = |doing, done, total| meter.show(doing, done, total);
    let backup = stop.run_until_cancelled(back_up(&db, &library, &users, output.file(), &progress)).await;
    let backup = backup.context("stopped, and no backup was written")?.with_context(cannot_write)?;
    meter.clear();

    for (image, fault) in &backup.damaged {
        eprintln!("{}", describe_fault(image, fault));
    }
    if let Some(warning) = &orphans {
        eprintln!("warning: {warning}");
    }
    if file.exists() {
        let is_whole = backup.damaged.is_empty() && orphans.is_none();
        let file = file.display();
        ensure!(
            is_whole,
            "{file} was not replaced, as it may hold sound copies of these. Back up to another file"
        );
    }
    must_not_replace_with_nothing(&file, &backup.contents)?;
    output.finish().with_context(cannot_write)?;

    println!("Wrote {} to {}.", describe_contents(&backup.contents), file.display());
    ensure!(backup.damaged.is_empty(), "the backup lacks {}", counted(backup.damaged.len(), "damaged image"));
    ensure!(orphans.is_none(), "the backup lacks the originals that have no record");
    Ok(())
}

/// A library that is suddenly empty is far more often lost, or the wrong one, than meant.
fn must_not_replace_with_nothing(file: &Path, new: &Contents) -> anyhow::Result<()> {
    if new.images > 0 || !file.metadata().is_ok_and(|about| about.len() > 0) {
        return Ok(());
    }
    let holds = match Archive::open(file).map(|old| old.contents()) {
        Ok(old) if old.images == 0 && (old.users == 0 || new.users > 0) => return Ok(()),
        Ok(old) => describe_contents(&old),
        Err(_) => "something else".to_owned(),
    };
    bail!(
        "{} was not replaced: it holds {holds}, and this library has no images. Check the settings, or back up to \
         another file",
        file.display()
    )
}

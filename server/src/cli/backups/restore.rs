//! `picket restore`

use std::{path::PathBuf, time::Duration};

use anyhow::{Context, ensure};
use picket_base::clock::{DAY, SECOND, now_ms};
use picket_library::Orphan;

use super::{messages::describe_contents, verify};
use crate::{
    backup::Archive,
    cli::terminal::progress::{Meter, counted},
    config::{Config, Flags},
    startup::open_or_create,
};

#[derive(clap::Args)]
#[command(after_help = "\
It refuses a library that has images, users or roles. Settings are not part of a backup.

Example:
  picket restore picket.zip --data-dir /var/lib/picket")]
pub struct Args {
    /// A zip that `picket backup` wrote
    file: PathBuf,
    /// Restore all that can be read of a damaged archive, and name the rest
    #[arg(long)]
    skip_damaged: bool,
}

pub async fn run(flags: &Flags, Args { file, skip_damaged }: Args) -> anyhow::Result<()> {
    let config = Config::load(flags)?;
    let archive = if skip_damaged { Archive::salvage(&file) } else { Archive::open(&file) };
    let mut archive = archive.with_context(|| {
        let can_be_salvaged = !skip_damaged && Archive::salvage(&file).is_ok();
        let without = if can_be_salvaged { " without --skip-damaged" } else { "" };
        format!("cannot restore from {}{without}", file.display())
    })?;
    let (db, library) = open_or_create(&config).await?;
    let users = config.user_manager_in(&db).await?;

    let meter = Meter::anywhere();
    let restored =
        archive.restore(&library, &users, &|doing, done, total| meter.show(doing, done, total)).await?;
    let restored_at = now_ms();
    meter.print(&format!("Restored {}.", describe_contents(&restored.contents)));
    for name in archive.left_out() {
        meter.print(&format!("warning: {name:?} was damaged when the backup was made, and is not in it"));
    }
    for fault in &restored.skipped {
        meter.print(&format!("warning: skipped {fault}"));
    }
    let days = counted(((restored_at - archive.made_at()).max(0) / DAY) as usize, "day");
    meter.print(&format!(
        "The backup is {days} old. Everyone is signed out. Where passwords were changed, people shut out or \
         pictures hidden since it was made, do that again."
    ));
    if restored.paused_links > 0 {
        let links = counted(restored.paused_links, "share link");
        meter.print(&format!("{links} came back paused. Resume those that should work, under Share links."));
    }

    let unready = "the library is restored, but not all of it is ready. Run `picket verify` to try again";
    let problems = verify::check_images(&db, &library, false, &meter).await.context(unready)?;
    if let Some(warning) = Orphan::warning(&library.maintenance.orphans().await.context(unready)?) {
        eprintln!("warning: {warning}");
    }
    ensure!(problems == 0, "{unready}: found {}", counted(problems, "problem"));
    // A JWT says only the second of its issue, so one from the rest of that second would count as older.
    let left = (restored_at / SECOND + 1) * SECOND - now_ms();
    tokio::time::sleep(Duration::from_millis(left.clamp(0, SECOND) as u64)).await;
    Ok(())
}

//! What the commands that work on the data folder's library share.

use anyhow::ensure;

use super::progress::counted;
use crate::{
    archive::Contents,
    config::Config,
    db::{self, Db},
    library::{Facts, Library, Original},
};

/// A mistyped folder must not pass for an empty library, whose backup would be worthless.
pub async fn open_existing(config: &Config) -> anyhow::Result<(Db, Library)> {
    let folder = config.library.data_dir.display();
    // Originals that have outlived their database are a library still.
    let may_exist = config.database.may_exist() || Library::may_have_files(&config.library);
    ensure!(may_exist, "there is no library in {folder}. Give its folder with --data-dir");
    open(config).await
}

pub async fn open(config: &Config) -> anyhow::Result<(Db, Library)> {
    let db = db::open(&config.database).await?;
    Ok((db.clone(), Library::open(db, &config.library).await?))
}

pub fn describe_fault(image: &Facts, fault: &Original) -> String {
    let file = format!("{} ({:?})", image.stored_as(), image.filename);
    match fault {
        Original::Missing => format!("missing: {file}"),
        Original::Unreadable(cause) => format!("unreadable: {file}: {cause}"),
        _ => format!("altered: {file}"),
    }
}

pub fn describe_contents(Contents { images, users, roles }: &Contents) -> String {
    format!("{}, {} and {}", counted(*images, "image"), counted(*users, "user"), counted(*roles, "role"))
}

//! How each server learns what has changed, whoever changed it.
//!
//! Every change raises the library's revision, and notes it against the images that it touches.

use sqlx::AnyConnection;

use super::sql::Sql;
use crate::{db::Db, error::Result};

const NOTE: &str =
    "INSERT INTO image_changes (image, revision) SELECT seq, revision FROM images, library_revision WHERE ";
const OR_REPLACE: &str = " ON CONFLICT (image) DO UPDATE SET revision = excluded.revision";

/// Of the last commit.
pub async fn revision(db: &Db) -> Result<i64> {
    let rows = db.look_up("SELECT revision FROM library_revision", Vec::new(), |row| row.get("revision"));
    Ok(rows.await?.pop().ok_or(sqlx::Error::RowNotFound)?)
}

pub async fn begin(change: &mut AnyConnection) -> Result<()> {
    Sql::new("UPDATE library_revision SET revision = revision + 1").execute(change).await.map(drop)
}

/// For at most a batch of images, while their rows exist.
pub async fn note(change: &mut AnyConnection, images: &[i64]) -> Result<()> {
    Sql::new(NOTE).then("seq IN ").list(images).then(OR_REPLACE).execute(change).await.map(drop)
}

pub async fn note_all(change: &mut AnyConnection) -> Result<()> {
    Sql::new(NOTE).then("TRUE").then(OR_REPLACE).execute(change).await.map(drop)
}

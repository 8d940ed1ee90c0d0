//! What an upgrade needs that SQL cannot do.

use super::{
    Library,
    derived::collect,
    description,
    details::{self, Details},
    picture::{Colours, Format, ThumbnailSize},
    query::quote_new_keywords,
    record::{Facts, Stored},
    sql::Sql,
};
use crate::{db::Db, error::Result};

/// So many are recorded at a time, and no more than that is lost when the server stops.
const AT_A_TIME: i64 = 100;
/// A JPEG says all that it has to say before its pixels.
const START_OF_A_JPEG: u64 = 1 << 20;

/// Before anything reads a scope. Quoting twice changes nothing, so servers may do this side by side.
pub async fn quote_old_scopes(db: &Db) -> Result<()> {
    let old = || Sql::new("SELECT scope FROM old_scopes");
    if old().row::<(String,)>(&mut *db.reader().acquire().await?).await?.is_none() {
        return Ok(());
    }
    let mut change = db.begin().await?;
    for (scope,) in old().rows::<(String,)>(&mut change).await? {
        let sql = Sql::new("UPDATE auth_roles SET scope = ").bind(quote_new_keywords(&scope).as_str());
        sql.then(" WHERE scope = ").bind(scope.as_str()).execute(&mut change).await?;
    }
    Sql::new("DELETE FROM old_scopes").execute(&mut change).await?;
    Ok(change.commit().await?)
}

impl Library {
    /// Reads the date and camera of each image that was stored without them, and no tag or caption.
    /// Gives how many originals could not be read. Those are tried again next time.
    pub async fn read_unread_originals(&self) -> Result<usize> {
        let (mut last, mut unreadable) = (0, 0);
        loop {
            let sql = Stored::select_where().then("camera IS NULL AND seq > ").bind(last);
            let unread: Vec<Stored> =
                sql.then(" ORDER BY seq LIMIT ").bind(AT_A_TIME).rows(&mut *self.reader().await?).await?;
            let Some(image) = unread.last() else { return Ok(unreadable) };
            last = image.seq;

            let mut found = Vec::new();
            for image in &unread {
                match self.read_details(&image.facts).await {
                    Ok(details) => found.push((image.seq, details)),
                    Err(fault) => unreadable += self.unless_outage(fault).await.map(|_| 1)?,
                }
            }
            if !found.is_empty() {
                self.fill_in(found).await?;
            }
        }
    }

    /// Works out the placeholder of each image that was stored without one.
    pub async fn find_missing_colours(&self) -> Result<()> {
        loop {
            let sql = Stored::select_where().then("colours IS NULL ORDER BY seq DESC LIMIT ").bind(AT_A_TIME);
            let (images, mut found): (Vec<Stored>, _) =
                (sql.rows(&mut *self.reader().await?).await?, Vec::new());
            if images.is_empty() {
                return Ok(());
            }
            for image in images {
                let colours = match self.thumbnail_bytes(&image.facts, ThumbnailSize::Small).await {
                    Ok(webp) => self.workers.run(move || Colours::of_thumbnail(&webp)).await?,
                    Err(fault) => self.unless_outage(fault).await.map(|_| None)?,
                };
                found.push((image.seq, colours.map(Colours::to_hex).unwrap_or_default()));
            }
            // Nothing is searched by them, so the index need not hear of it.
            let mut change = self.db.begin().await?;
            for (seq, colours) in found {
                let sql = Sql::new("UPDATE images SET colours = ").bind(colours.as_str());
                sql.then(" WHERE seq = ").bind(seq).execute(&mut change).await?;
            }
            change.commit().await?;
        }
    }

    async fn read_details(&self, image: &Facts) -> Result<Details> {
        let wanted = if image.shape.format == Format::Jpeg { START_OF_A_JPEG } else { u64::MAX };
        let bytes = collect(self.original_of(image).await?.stream(0..wanted.min(image.size_bytes))).await?;
        let filename = image.filename.clone();
        Ok(self.workers.run(move || description::describe(&bytes, &filename, &[], false)).await??.details)
    }

    /// An edit that was made meanwhile stays.
    async fn fill_in(&self, mut found: Vec<(i64, Details)>) -> Result<()> {
        let mut change = self.begin_change().await?;
        for image in Stored::load(&mut change, &Vec::from_iter(found.iter().map(|(seq, _)| *seq))).await? {
            if let Some((_, details)) = found.iter_mut().find(|(seq, _)| *seq == image.seq) {
                *details = image.facts.details.or(details.clone());
            }
        }
        details::write(&mut change, &found).await?;
        Ok(change.commit().await?)
    }
}

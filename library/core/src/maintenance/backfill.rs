//! Fills in what images from earlier releases lack, which a migration cannot do in SQL.

use picket_media::{Colours, Details, ThumbnailSize, read_metadata};
use picket_query::Format;

use crate::{
    catalog::{Catalog, images},
    db::sql::Sql,
    error::Result,
    files::{Files, storage::store::collect},
    model::image::{ImageMeta, ImageRow},
};

/// So many are recorded at a time, and no more than that is lost when the server stops.
const AT_A_TIME: i64 = 100;
/// A JPEG has all its metadata before its pixels.
const START_OF_A_JPEG: u64 = 1 << 20;

/// Gives how many originals could not be read.
pub async fn details(catalog: &Catalog, files: &Files) -> Result<usize> {
    let (mut last, mut unreadable) = (0, 0);
    loop {
        let sql = images::select_where().then("camera IS NULL AND seq > ").bind(last);
        let unread: Vec<ImageRow> =
            sql.then(" ORDER BY seq LIMIT ").bind(AT_A_TIME).rows(&mut *catalog.reader().await?).await?;
        let Some(image) = unread.last() else { return Ok(unreadable) };
        last = image.seq;

        let mut found = Vec::new();
        for image in &unread {
            match read_details(files, &image.meta).await {
                Ok(details) => found.push((image.seq, details)),
                Err(fault) => unreadable += files.store.unless_outage(fault).await.map(|_| 1)?,
            }
        }
        if !found.is_empty() {
            fill_in(catalog, found).await?;
        }
    }
}

/// Works out the placeholder of each image that was stored without one.
pub async fn colours(catalog: &Catalog, files: &Files) -> Result<()> {
    loop {
        let sql = images::select_where().then("colours IS NULL ORDER BY seq DESC LIMIT ").bind(AT_A_TIME);
        let (images, mut found): (Vec<ImageRow>, _) =
            (sql.rows(&mut *catalog.reader().await?).await?, Vec::new());
        if images.is_empty() {
            return Ok(());
        }
        for image in images {
            let colours = match files.thumbnail(&image.meta, ThumbnailSize::Small).await {
                Ok(webp) => files.workers.run(move || Colours::of_thumbnail(&webp)).await?,
                Err(fault) => files.store.unless_outage(fault).await.map(|_| None)?,
            };
            found.push((image.seq, colours.map(Colours::to_hex).unwrap_or_default()));
        }
        // Nothing is searched by them, so the index need not hear of it.
        let mut change = catalog.db.begin().await?;
        for (seq, colours) in found {
            let sql = Sql::new("UPDATE images SET colours = ").bind(colours.as_str());
            sql.then(" WHERE seq = ").bind(seq).execute(&mut change).await?;
        }
        change.commit().await?;
    }
}

async fn read_details(files: &Files, image: &ImageMeta) -> Result<Details> {
    let wanted = if image.shape.format == Format::Jpeg { START_OF_A_JPEG } else { u64::MAX };
    let bytes = collect(files.original(image).await?.stream(0..wanted.min(image.size_bytes))).await?;
    let filename = image.filename.clone();
    Ok(files.workers.run(move || read_metadata(&bytes, &filename, &[], false)).await??.details)
}

/// An edit that was made meanwhile stays.
async fn fill_in(catalog: &Catalog, mut found: Vec<(i64, Details)>) -> Result<()> {
    let mut change = catalog.begin_change().await?;
    for image in images::load(change.connection(), &Vec::from_iter(found.iter().map(|(seq, _)| *seq))).await?
    {
        if let Some((_, details)) = found.iter_mut().find(|(seq, _)| *seq == image.seq) {
            *details = image.meta.details.or(details.clone());
        }
    }
    change.set_details(&found).await?;
    change.commit().await
}

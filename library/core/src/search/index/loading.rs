//! From the database's rows to a segment's.

use picket_query::{Format, TakenAt};
use sqlx::{Row, any::AnyRow};

use super::segment::{Builder, Entry};
use crate::{
    catalog::images::{LIST_COLUMNS, malformed},
    db::{Db, sql::Sql},
    error::Result,
    model::id::ImageId,
};

const COLUMNS: &str = "id, folded_name, mime_type, size_bytes, created_at, deleted_at, taken_at, caption, \
    uploader_id, uploader_name, ";

/// The images that have changed after the revision `since`, with their `seq`s and those of images
/// that have gone; or else all images. It is one statement, and so sees each change whole or not at all.
pub async fn read(db: &Db, since: Option<i64>) -> Result<(Builder, Vec<i64>)> {
    let select = |seq| Sql::new(seq).then(COLUMNS).then(LIST_COLUMNS);
    let sql = match since {
        None => select("SELECT seq, ").then(" FROM images"),
        // With no upper end, PostgreSQL may expect a third of the table, and read it all.
        Some(since) => select("SELECT image, ")
            .then(" FROM image_changes LEFT JOIN images ON seq = image WHERE revision BETWEEN ")
            .bind(since + 1)
            .then(" AND ")
            .bind(i64::MAX),
    };
    let (mut builder, mut changed) = (Builder::default(), Vec::new());
    let mut db = db.reader().acquire().await?;
    if since.is_none() {
        builder.reserve(Sql::new("SELECT COUNT(*) FROM images").number(&mut db).await? as usize);
    }
    let take = |row: &AnyRow| {
        let seq = row.try_get(0)?;
        changed.extend(since.and(Some(seq)));
        entry(seq, row)?.inspect(|entry| builder.add(entry));
        Ok(())
    };
    sql.for_each(&mut db, take).await?;
    Ok((builder, changed))
}

fn entry(seq: i64, row: &AnyRow) -> sqlx::Result<Option<Entry<'_>>> {
    let text = |column: usize| row.try_get::<Option<&str>, _>(column).map(Option::unwrap_or_default);
    let Some(id) = row.try_get::<Option<&str>, _>(1)? else { return Ok(None) };
    Ok(Some(Entry {
        seq,
        id: ImageId::parse(id).map_err(|_| malformed("id"))?.to_bytes(),
        folded_name: text(2)?,
        format: Format::from_mime_type(text(3)?).ok_or_else(|| malformed("mime_type"))?,
        size_bytes: row.try_get(4)?,
        created_at: row.try_get(5)?,
        deleted_at: row.try_get(6)?,
        taken_at: TakenAt::read(text(7)?).map(TakenAt::milliseconds),
        caption: text(8)?,
        uploader: Option::zip(row.try_get(9)?, row.try_get(10)?),
        tags: text(11)?,
        links: text(12)?,
    }))
}

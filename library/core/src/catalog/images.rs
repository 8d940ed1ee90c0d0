//! Reads images from the database, and turns them into SQL values.

use std::collections::HashSet;

use picket_base::db::{Row, Value};
use picket_media::{Colours, Detail, Details, Shape};
use picket_query::{Format, fold};
use sqlx::{AnyConnection, FromRow, any::AnyRow};

use crate::{
    db::sql::{BATCH, Sql},
    error::Result,
    model::{
        id::{ImageId, no_such_image},
        image::{ImageMeta, ImageRow, Person},
    },
};

/// The columns with an image's tags and with the links that list it. Neither a tag nor a link's id holds a comma.
pub const LIST_COLUMNS: &str = "(SELECT string_agg(tag, ',') FROM image_tags WHERE image_tags.image = seq) AS tags, \
    (SELECT string_agg(link, ',') FROM link_images WHERE link_images.image = seq) AS links";

/// A statement that selects [`ImageRow`]s, and lacks only what follows `WHERE`.
pub fn select_where() -> Sql {
    Sql::new("SELECT seq, id, filename, mime_type, width, height, animated, size_bytes, sha256, created_at, ")
        .then("deleted_at, colours, taken_at, caption, camera, uploader_id, uploader_name, ")
        .then(LIST_COLUMNS)
        .then(" FROM images WHERE ")
}

/// Loads at most a batch of images, in no order. Those that no longer exist are left out.
pub async fn load(db: &mut AnyConnection, seqs: &[i64]) -> Result<Vec<ImageRow>> {
    if seqs.is_empty() {
        return Ok(Vec::new());
    }
    select_where().then("seq IN ").list(seqs).rows(db).await
}

pub async fn load_one(db: &mut AnyConnection, seq: i64) -> Result<ImageRow> {
    load(db, &[seq]).await?.pop().ok_or_else(no_such_image)
}

/// Gives `take` each of these images that still exists, with only a batch in memory at a time.
pub async fn for_each(
    db: &mut AnyConnection,
    seqs: &[i64],
    mut take: impl FnMut(&ImageRow) -> Result<()>,
) -> Result<()> {
    for batch in seqs.chunks(BATCH) {
        load(db, batch).await?.iter().try_for_each(&mut take)?;
    }
    Ok(())
}

/// The images with these bytes. Those in the gallery come first, and of those the oldest.
pub async fn with_hash(db: &mut AnyConnection, sha256: &str) -> Result<Vec<ImageRow>> {
    let sql = select_where().then("sha256 = ").bind(sha256);
    sql.then(" ORDER BY deleted_at IS NOT NULL, created_at, id").rows(db).await
}

/// The tags that an edit has ever removed from an image. It may have some of them again.
pub async fn removed_tags(db: &mut AnyConnection, seq: i64) -> Result<HashSet<String>> {
    let rows = Sql::new("SELECT tag FROM removed_tags WHERE image = ").bind(seq).rows(db).await?;
    Ok(rows.into_iter().map(|(tag,)| tag).collect())
}

pub fn malformed(column: &str) -> sqlx::Error {
    sqlx::Error::Decode(format!("images.{column} is malformed").into())
}

impl FromRow<'_, AnyRow> for ImageRow {
    fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
        read_row(&Row::Pooled(row))
    }
}

pub(super) fn read_row(row: &Row) -> sqlx::Result<ImageRow> {
    let list = |column| -> sqlx::Result<Vec<String>> {
        Ok(row
            .get::<Option<String>>(column)?
            .iter()
            .flat_map(|list| list.split(','))
            .map(String::from)
            .collect())
    };
    let mut tags = list("tags")?;
    tags.sort_unstable();
    Ok(ImageRow { seq: row.get("seq")?, meta: read_meta(row)?, tags, links: list("links")? })
}

fn read_meta(row: &Row) -> sqlx::Result<ImageMeta> {
    let number = |column: &str| row.get::<i64>(column);
    let text = |column: &str| row.get::<String>(column);
    Ok(ImageMeta {
        id: ImageId::parse(&text("id")?).map_err(|_| malformed("id"))?,
        filename: text("filename")?,
        shape: Shape {
            format: Format::from_mime_type(&text("mime_type")?).ok_or_else(|| malformed("mime_type"))?,
            width: number("width")?.try_into().map_err(|_| malformed("width"))?,
            height: number("height")?.try_into().map_err(|_| malformed("height"))?,
            animated: number("animated")? == 1,
        },
        colours: row.get::<Option<String>>("colours")?.as_deref().and_then(Colours::from_hex),
        size_bytes: number("size_bytes")?.try_into().map_err(|_| malformed("size_bytes"))?,
        sha256: text("sha256")?,
        created_at: number("created_at")?,
        deleted_at: row.get("deleted_at")?,
        details: read_details(row)?,
        uploader: Option::zip(row.get("uploader_id")?, row.get("uploader_name")?)
            .map(|(id, name)| Person { id, name }),
    })
}

fn read_details(row: &Row) -> sqlx::Result<Details> {
    let text = |column| row.get::<Option<String>>(column);
    let camera = Detail::from_text(text("camera")?.as_deref(), |json| serde_json::from_str(json));
    let rest = Details::from_texts(text("taken_at")?.as_deref(), text("caption")?.as_deref());
    Ok(Details {
        camera: camera.map_err(|cause| sqlx::Error::Decode(cause.into()))?,
        ..rest.map_err(|cause| sqlx::Error::Decode(cause.into()))?
    })
}

/// The statement that adds a row for each of `images`.
pub(super) fn insertion<'a>(images: impl IntoIterator<Item = &'a ImageMeta>) -> Sql {
    Sql::new("INSERT INTO images (id, filename, folded_name, mime_type, width, height, animated, ")
        .then("size_bytes, sha256, created_at, deleted_at, uploader_id, uploader_name, ")
        .then("colours, taken_at, caption, camera) VALUES ")
        .joined(images, ", ", bind_meta)
}

fn bind_meta(sql: Sql, image: &ImageMeta) -> Sql {
    let values: [Value; 10] = [
        (&image.id).into(),
        image.filename.as_str().into(),
        fold(&image.filename).as_str().into(),
        image.shape.format.mime_type().into(),
        i64::from(image.shape.width).into(),
        i64::from(image.shape.height).into(),
        i64::from(image.shape.animated).into(),
        image.size_bytes.cast_signed().into(),
        image.sha256.as_str().into(),
        image.created_at.into(),
    ];
    let sql = sql.then("(").joined(values, ", ", Sql::bind).then(", ").nullable(image.deleted_at);
    let uploader = image.uploader.as_ref().map(|Person { id, name }| (id.as_str(), name.as_str())).unzip();
    let sql = sql.then(", ").nullable(uploader.0).then(", ").nullable(uploader.1);
    let sql = sql.then(", ").nullable(image.colours.map(Colours::to_hex).as_deref());
    bind_details(sql.then(", "), &image.details).then(")")
}

/// Binds the values of the columns `taken_at`, `caption` and `camera`.
pub(super) fn bind_details(sql: Sql, details: &Details) -> Sql {
    let camera = details.camera.to_text(|camera| serde_json::to_string(camera).unwrap_or_default());
    sql.joined(details.to_texts().iter().chain([&camera]), ", ", |sql, text| sql.nullable(text.as_deref()))
}

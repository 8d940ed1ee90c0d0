//! What is known of an image.

use picket_base::{clock::DAY, version};
use sqlx::{AnyConnection, FromRow, any::AnyRow};

use super::{
    access::Access,
    changes,
    details::Details,
    id::{ImageId, no_such_image},
    person::Person,
    picture::{Colours, Format, Shape},
    sql::Sql,
    tag::PRIVATE,
    words::fold,
};
use crate::{
    db::{Row, Value},
    error::Result,
};

pub const TIME_IN_TRASH_MS: i64 = 30 * DAY;

/// Columns of an image's tags, and of the frozen links that it is in. Neither holds a comma.
pub const LIST_COLUMNS: &str = "(SELECT string_agg(tag, ',') FROM image_tags WHERE image_tags.image = seq) AS tags, \
    (SELECT string_agg(link, ',') FROM link_images WHERE link_images.image = seq) AS links";

/// An image's own facts: the same whoever asks, and all that a backup needs besides the bytes and the tags.
#[derive(Clone, Debug, PartialEq)]
pub struct Facts {
    pub id: ImageId,
    pub filename: String,
    pub shape: Shape,
    pub colours: Option<Colours>,
    pub size_bytes: u64,
    pub sha256: String,
    pub created_at: i64,
    pub deleted_at: Option<i64>,
    pub details: Details,
    pub uploader: Option<Person>,
}

impl Facts {
    /// Gives the new row's `seq`.
    pub(super) async fn insert(&self, db: &mut AnyConnection) -> Result<i64> {
        let seq = Self::insertion([self]).then(" RETURNING seq").number(db).await?;
        changes::note(db, &[seq]).await?;
        Ok(seq)
    }

    /// The statement that adds rows for `images`, and does not note them as changed.
    pub(super) fn insertion<'a>(images: impl IntoIterator<Item = &'a Self>) -> Sql {
        Sql::new("INSERT INTO images (id, filename, folded_name, mime_type, width, height, animated, ")
            .then("size_bytes, sha256, created_at, deleted_at, uploader_id, uploader_name, ")
            .then("colours, taken_at, caption, camera) VALUES ")
            .joined(images, ", ", |sql, image| image.write_values(sql))
    }

    fn write_values(&self, sql: Sql) -> Sql {
        let values: [Value; 10] = [
            (&self.id).into(),
            self.filename.as_str().into(),
            fold(&self.filename).as_str().into(),
            self.shape.format.mime_type().into(),
            i64::from(self.shape.width).into(),
            i64::from(self.shape.height).into(),
            i64::from(self.shape.animated).into(),
            self.size_bytes.cast_signed().into(),
            self.sha256.as_str().into(),
            self.created_at.into(),
        ];
        let sql = sql.then("(").joined(values, ", ", Sql::bind).then(", ").nullable(self.deleted_at);
        let uploader = self.uploader.as_ref().map(|Person { id, name }| (id.as_str(), name.as_str())).unzip();
        let sql = sql.then(", ").nullable(uploader.0).then(", ").nullable(uploader.1);
        let sql = sql.then(", ").nullable(self.colours.map(Colours::to_hex).as_deref());
        self.details.write_values(sql.then(", ")).then(")")
    }

    /// When it leaves the trash for good, if it is there.
    pub fn purge_at(&self) -> Option<i64> {
        self.deleted_at.map(|time| time + TIME_IN_TRASH_MS)
    }

    fn read(row: &Row) -> sqlx::Result<Self> {
        let number = |column: &str| row.get::<i64>(column);
        let text = |column: &str| row.get::<String>(column);
        Ok(Self {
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
            details: Details::read(row)?,
            uploader: Option::zip(row.get("uploader_id")?, row.get("uploader_name")?)
                .map(|(id, name)| Person { id, name }),
        })
    }
}

pub fn malformed(column: &str) -> sqlx::Error {
    sqlx::Error::Decode(format!("images.{column} is malformed").into())
}

/// An image as the database has it, before any scope is applied.
#[derive(Clone)]
pub struct Stored {
    pub(super) seq: i64,
    pub facts: Facts,
    /// In order.
    pub tags: Vec<String>,
    /// By id.
    pub(super) links: Vec<String>,
}

impl Stored {
    pub(super) fn new(seq: i64, facts: Facts, tags: Vec<String>) -> Self {
        Self { seq, facts, tags, links: Vec::new() }
    }

    /// A statement that lacks only what follows `WHERE`.
    pub(super) fn select_where() -> Sql {
        Sql::new(
            "SELECT seq, id, filename, mime_type, width, height, animated, size_bytes, sha256, created_at, ",
        )
        .then("deleted_at, colours, taken_at, caption, camera, uploader_id, uploader_name, ")
        .then(LIST_COLUMNS)
        .then(" FROM images WHERE ")
    }

    /// Those of at most a batch that still exist, in no order.
    pub(super) async fn load(db: &mut AnyConnection, seqs: &[i64]) -> Result<Vec<Self>> {
        if seqs.is_empty() {
            return Ok(Vec::new());
        }
        Self::select_where().then("seq IN ").list(seqs).rows(db).await
    }

    /// Those in the gallery first, and of those the oldest.
    pub(super) async fn with_hash(db: &mut AnyConnection, sha256: &str) -> Result<Vec<Self>> {
        let sql = Self::select_where().then("sha256 = ").bind(sha256);
        sql.then(" ORDER BY deleted_at IS NOT NULL, created_at, id").rows(db).await
    }

    pub(super) fn is_private(&self) -> bool {
        self.tags.iter().any(|tag| tag == PRIVATE)
    }

    pub(super) fn version(&self) -> String {
        version::of(&(self.facts.id.as_str(), &self.tags, self.facts.details.to_texts()))
    }

    pub(super) async fn one(db: &mut AnyConnection, seq: i64) -> Result<Self> {
        Self::load(db, &[seq]).await?.pop().ok_or_else(no_such_image)
    }

    pub(super) fn read(row: &Row) -> sqlx::Result<Self> {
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
        Ok(Self { seq: row.get("seq")?, facts: Facts::read(row)?, tags, links: list("links")? })
    }

    pub(super) fn seen_by(mut self, access: &Access) -> Record {
        let (may_edit, may_delete) = (access.edit.holds(&self), access.delete.holds(&self));
        let version = may_edit.then(|| self.version());
        self.facts.uploader.take_if(|uploader| !may_edit && access.my_id() != Some(&uploader.id));
        access.guest.iter().for_each(|guest| guest.conceal(&mut self));
        Record { facts: self.facts, tags: self.tags, may_edit, may_delete, version }
    }
}

impl FromRow<'_, AnyRow> for Stored {
    fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
        Self::read(&Row::Pooled(row))
    }
}

/// An image as one caller sees it.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub facts: Facts,
    /// In order.
    pub tags: Vec<String>,
    pub may_edit: bool,
    pub may_delete: bool,
    /// Only for those who may edit it.
    pub version: Option<String>,
}

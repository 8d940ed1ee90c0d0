//! What is known of an image.

use sqlx::{AnyConnection, FromRow, any::AnyRow};

use super::{
    access::Access,
    counts,
    id::{ImageId, no_such_image},
    picture::{Format, Shape},
    sql::Sql,
    tag::fold,
    trash::KEEP_MS,
};
use crate::{
    db::{Row, Value},
    error::Result,
};

/// An image's own facts: the same whoever asks, and all that a backup needs besides the bytes and the tags.
#[derive(Clone, Debug, PartialEq)]
pub struct Facts {
    pub id: ImageId,
    pub filename: String,
    pub shape: Shape,
    pub size_bytes: u64,
    pub sha256: String,
    pub created_at: i64,
    pub deleted_at: Option<i64>,
}

impl Facts {
    pub(super) fn select() -> Sql {
        Sql::new("SELECT id, filename, mime_type, width, height, animated, size_bytes, sha256, created_at, ")
            .then("deleted_at")
    }

    /// Gives the new row's `seq`.
    pub(super) async fn insert(&self, db: &mut AnyConnection) -> Result<i64> {
        let seq = Self::insertion([self]).then(" RETURNING seq").number(db).await?;
        counts::put_in(db, &[seq]).await?;
        Ok(seq)
    }

    /// The statement that adds rows for `images`, and does not count them.
    pub(super) fn insertion<'a>(images: impl IntoIterator<Item = &'a Self>) -> Sql {
        Sql::new("INSERT INTO images (id, filename, folded_name, mime_type, width, height, animated, ")
            .then("size_bytes, sha256, created_at, deleted_at) VALUES ")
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
        let sql = sql.then("(").joined(values, ", ", Sql::bind);
        match self.deleted_at {
            Some(time) => sql.then(", ").bind(time).then(")"),
            None => sql.then(", NULL)"),
        }
    }

    /// When it leaves the trash for good, if it is there.
    pub fn purge_at(&self) -> Option<i64> {
        self.deleted_at.map(|time| time + KEEP_MS)
    }

    pub(super) fn read(row: &Row) -> sqlx::Result<Self> {
        let number = |column: &str| row.get::<i64>(column);
        let text = |column: &str| row.get::<String>(column);
        let malformed = |column: &str| sqlx::Error::Decode(format!("images.{column} is malformed").into());
        Ok(Self {
            id: ImageId::parse(&text("id")?).map_err(|_| malformed("id"))?,
            filename: text("filename")?,
            shape: Shape {
                format: Format::from_mime_type(&text("mime_type")?).ok_or_else(|| malformed("mime_type"))?,
                width: number("width")?.try_into().map_err(|_| malformed("width"))?,
                height: number("height")?.try_into().map_err(|_| malformed("height"))?,
                animated: number("animated")? == 1,
            },
            size_bytes: number("size_bytes")?.try_into().map_err(|_| malformed("size_bytes"))?,
            sha256: text("sha256")?,
            created_at: number("created_at")?,
            deleted_at: row.get("deleted_at")?,
        })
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
}

impl Record {
    /// A statement that lacks only what follows `WHERE`.
    pub(super) fn select_where(access: &Access) -> Sql {
        // No tag holds a comma.
        Facts::select()
            .then(", (SELECT string_agg(tag, ',') FROM image_tags WHERE image = seq) AS tags, ")
            .flag(&access.edit)
            .then(" AS may_edit, ")
            .flag(&access.delete)
            .then(" AS may_delete FROM images WHERE ")
    }

    /// Reads an image that the caller has just been allowed to change.
    pub(super) async fn changed(db: &mut AnyConnection, access: &Access, seq: i64) -> Result<Self> {
        Self::select_where(access).then("seq = ").bind(seq).row(db).await?.ok_or_else(no_such_image)
    }

    pub(super) fn read(row: &Row) -> sqlx::Result<Self> {
        let joined: Option<String> = row.get("tags")?;
        let mut tags: Vec<String> =
            joined.iter().flat_map(|list| list.split(',')).map(String::from).collect();
        tags.sort_unstable();
        Ok(Self {
            facts: Facts::read(row)?,
            tags,
            may_edit: row.get::<i64>("may_edit")? == 1,
            may_delete: row.get::<i64>("may_delete")? == 1,
        })
    }
}

impl FromRow<'_, AnyRow> for Record {
    fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
        Self::read(&Row::Pooled(row))
    }
}

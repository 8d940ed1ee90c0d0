//! The library's rows in the database. Every write that affects a search goes through a [`Change`].

pub mod change;
pub mod images;
pub mod links;

use sqlx::{Any, pool::PoolConnection};

use self::change::Change;
use crate::{
    db::{Db, DiskSpace, sql::Sql},
    error::Result,
    model::{
        id::{ImageId, no_such_image},
        image::{ImageMeta, ImageRow},
    },
};

#[derive(Clone)]
pub struct Catalog {
    pub db: Db,
    disk: DiskSpace,
}

impl Catalog {
    pub fn new(db: Db, disk: DiskSpace) -> Self {
        Self { db, disk }
    }

    pub async fn reader(&self) -> Result<PoolConnection<Any>> {
        Ok(self.db.reader().acquire().await?)
    }

    /// A connection for one statement on a table that the search index does not cover.
    pub async fn writer(&self) -> Result<PoolConnection<Any>> {
        Ok(self.db.writer().acquire().await?)
    }

    /// Changes run one at a time, so what one has checked still holds when it commits.
    pub async fn begin_change(&self) -> Result<Change> {
        self.disk.require_room_for_rows().await?;
        Change::begin(&self.db).await
    }

    /// Begins a change that deletes, and so may use the space that is reserved for a full disk.
    pub async fn begin_deletion(&self) -> Result<Change> {
        self.disk.release_reserve_if_full().await;
        Change::begin(&self.db).await
    }

    /// The image with this id. One that fails `is_visible` gives the same error as one that does not exist.
    pub async fn find(&self, id: &str, is_visible: impl Fn(&ImageRow) -> bool) -> Result<ImageRow> {
        let by_id = images::select_where().then("id = ").bind(&ImageId::parse(id)?);
        self.look_up(by_id).await?.pop().filter(is_visible).ok_or_else(no_such_image)
    }

    /// Runs a statement that finds images by a key, which on SQLite takes a shorter way than [`Self::reader`].
    pub async fn look_up(&self, by_key: Sql) -> Result<Vec<ImageRow>> {
        let (sql, values) = by_key.into_parts();
        Ok(self.db.look_up(&sql, values, images::read_row).await?)
    }

    pub async fn still_has(&self, image: &ImageMeta) -> Result<bool> {
        let count = Sql::new("SELECT COUNT(*) FROM images WHERE id = ").bind(&image.id);
        Ok(count.number(&mut *self.reader().await?).await? == 1)
    }
}

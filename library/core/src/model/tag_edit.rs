//! Changing tags.

use std::collections::{BTreeSet, HashSet};

use sqlx::AnyConnection;

use super::{
    changes,
    sql::Sql,
    tag::{MAX_TAGS_PER_IMAGE, Tag, too_many_tags},
};
use crate::error::Result;

#[derive(Clone)]
pub enum TagEdit {
    Replace(BTreeSet<Tag>),
    /// A tag in both sets is added.
    Adjust {
        add: BTreeSet<Tag>,
        remove: BTreeSet<Tag>,
    },
}

impl TagEdit {
    pub fn adding(add: BTreeSet<Tag>) -> Self {
        Self::Adjust { add, remove: BTreeSet::new() }
    }

    /// What it makes of `tags`, in order.
    pub(super) fn applied_to(&self, tags: &[String]) -> Vec<String> {
        let stays = |tag: &&str| matches!(self, Self::Adjust { remove, .. } if !remove.contains(*tag));
        let kept = tags.iter().map(String::as_str).filter(stays);
        BTreeSet::from_iter(kept.chain(self.added().iter().map(Tag::as_str)))
            .into_iter()
            .map(String::from)
            .collect()
    }

    /// For at most a batch of images. It checks no scope.
    pub(super) async fn write(&self, db: &mut AnyConnection, images: &[i64]) -> Result<()> {
        changes::note(db, images).await?;
        if !matches!(self, Self::Adjust { remove, .. } if remove.is_empty()) {
            let keep_note = Sql::new("INSERT INTO removed_tags (image, tag) SELECT image, tag");
            self.of_those_removed(keep_note, images).then(" ON CONFLICT DO NOTHING").execute(db).await?;
            self.of_those_removed(Sql::new("DELETE"), images).execute(db).await?;
        }
        if self.added().is_empty() {
            return Ok(());
        }
        Sql::new("INSERT INTO image_tags (image, tag) SELECT seq, column1 FROM images, (VALUES ")
            .joined(self.added(), ", ", |sql, tag| sql.list([tag]))
            .then(") AS added WHERE seq IN ")
            .list(images)
            .then(" ON CONFLICT DO NOTHING")
            .execute(db)
            .await?;

        let crowded = Sql::new("SELECT image FROM image_tags WHERE image IN ").list(images);
        let crowded = crowded.then(" GROUP BY image HAVING COUNT(*) > ").bind(MAX_TAGS_PER_IMAGE as i64);
        if crowded.row::<(i64,)>(db).await?.is_some() { Err(too_many_tags()) } else { Ok(()) }
    }

    fn added(&self) -> &BTreeSet<Tag> {
        let (Self::Replace(add) | Self::Adjust { add, .. }) = self;
        add
    }

    fn of_those_removed(&self, sql: Sql, images: &[i64]) -> Sql {
        let sql = sql.then(" FROM image_tags WHERE image IN ").list(images);
        let sql = if self.added().is_empty() { sql } else { sql.then(" AND tag NOT IN ").list(self.added()) };
        match self {
            Self::Replace(_) => sql,
            Self::Adjust { remove, .. } => sql.then(" AND tag IN ").list(remove),
        }
    }
}

/// The tags that an edit has ever taken from an image. It may have some of them again.
pub async fn removed_from(db: &mut AnyConnection, image: i64) -> Result<HashSet<String>> {
    let rows = Sql::new("SELECT tag FROM removed_tags WHERE image = ").bind(image).rows(db).await?;
    Ok(rows.into_iter().map(|(tag,)| tag).collect())
}

//! Changing tags. No change may take an image out of the scope that allowed it.

use std::collections::{BTreeSet, HashSet};

use sqlx::AnyConnection;

use super::{
    Library,
    access::{Access, Scope},
    counts,
    record::Record,
    selection::{Action, Selection},
    sql::{BATCH, Sql},
    tag::{MAX_TAGS_PER_IMAGE, Tag, too_many_tags},
};
use crate::error::{Error, Result};

pub enum TagEdit {
    Replace(BTreeSet<Tag>),
    /// A tag in both sets is added.
    Adjust {
        add: BTreeSet<Tag>,
        remove: BTreeSet<Tag>,
    },
}

impl Library {
    pub async fn edit_tags(&self, access: &Access, id: &str, edit: &TagEdit) -> Result<Record> {
        let mut change = self.begin_change().await?;
        let seq = Selection::one(id).resolve(&mut change, access, Action::Edit).await?.only()?;
        edit.apply_within(&mut change, &access.edit, &[seq]).await?;
        let record = Record::changed(&mut change, access, seq).await?;
        change.commit().await?;
        Ok(record)
    }
}

impl TagEdit {
    /// Each image must be in one and the same role's part of `scope` before and after.
    pub(super) async fn apply_within(
        &self,
        db: &mut AnyConnection,
        scope: &Scope,
        images: &[i64],
    ) -> Result<()> {
        for batch in images.chunks(BATCH) {
            let before = pair_with_roles(db, scope, batch).await?;
            self.apply(db, batch).await?;
            let after = pair_with_roles(db, scope, batch).await?;
            let still_inside: HashSet<i64> = before.intersection(&after).map(|(seq, _)| *seq).collect();
            if still_inside.len() < batch.len() {
                return Err(Error::Forbidden(format!("An image that you change must still match {scope}")));
            }
        }
        Ok(())
    }

    pub(super) async fn apply(&self, db: &mut AnyConnection, images: &[i64]) -> Result<()> {
        counts::take_out(db, images).await?;
        self.write(db, images).await?;
        counts::put_in(db, images).await
    }

    async fn write(&self, db: &mut AnyConnection, images: &[i64]) -> Result<()> {
        let delete = Sql::new("DELETE FROM image_tags WHERE image IN ").list(images);
        let (delete, add) = match self {
            Self::Replace(tags) => (Some(delete), tags),
            Self::Adjust { add, remove } if remove.is_empty() => (None, add),
            Self::Adjust { add, remove } => (Some(delete.then(" AND tag IN ").list(remove)), add),
        };
        if let Some(delete) = delete {
            delete.execute(db).await?;
        }
        if add.is_empty() {
            return Ok(());
        }
        Sql::new("INSERT INTO image_tags (image, tag) SELECT seq, column1 FROM images, (VALUES ")
            .joined(add, ", ", |sql, tag| sql.list([tag]))
            .then(") AS added WHERE seq IN ")
            .list(images)
            .then(" ON CONFLICT DO NOTHING")
            .execute(db)
            .await?;

        let crowded = Sql::new("SELECT image FROM image_tags WHERE image IN ").list(images);
        let crowded = crowded.then(" GROUP BY image HAVING COUNT(*) > ").bind(MAX_TAGS_PER_IMAGE as i64);
        if crowded.row::<(i64,)>(db).await?.is_some() { Err(too_many_tags()) } else { Ok(()) }
    }
}

/// Each of `images` with the number of each role whose query it matches.
pub(super) async fn pair_with_roles(
    db: &mut AnyConnection,
    scope: &Scope,
    images: &[i64],
) -> Result<HashSet<(i64, usize)>> {
    let mut pairs = HashSet::new();
    for (role, query) in scope.queries().iter().enumerate() {
        let matching = Sql::new("SELECT seq FROM images WHERE seq IN ").list(images).and(query);
        pairs.extend(matching.rows(db).await?.into_iter().map(|(seq,): (i64,)| (seq, role)));
    }
    Ok(pairs)
}

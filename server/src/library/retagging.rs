//! Changing the tags of many images. That can change who sees them, so it can be asked about first, and undone.

use std::collections::BTreeSet;

use sqlx::AnyConnection;

use super::{
    Library,
    access::{Access, Shelf},
    query::{Edited, Narrowed, Query},
    selection::{Action, Selected, Selection},
    sql::{BATCH, Sql},
    tag::Tag,
    tagging::TagEdit,
    undo,
};
use crate::error::{Error, Result};

pub struct Retagging {
    images: Selection,
    /// A tag in both sets is added.
    add: BTreeSet<Tag>,
    remove: BTreeSet<Tag>,
    /// The tag that is being renamed, if one is.
    renamed: Option<Tag>,
    is_undoable: bool,
}

/// How many images enter a scope, and how many leave it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shift {
    pub gained: u64,
    pub lost: u64,
}

#[derive(Debug)]
pub struct Effect {
    pub ids: Vec<String>,
    /// One for each of the scopes that were asked about, in order.
    pub shifts: Vec<Shift>,
}

impl Retagging {
    pub fn of(images: Selection, add: BTreeSet<Tag>, remove: BTreeSet<Tag>) -> Self {
        Self { images, add, remove, renamed: None, is_undoable: false }
    }

    /// On every image that the caller sees, merging it with `to` where that exists.
    pub fn rename(from: Tag, to: Tag) -> Result<Self> {
        let images = Selection::Matching(Query::default().with_tags([from.clone()])?);
        Ok(Self {
            images,
            add: [to].into(),
            remove: [from.clone()].into(),
            renamed: Some(from),
            is_undoable: false,
        })
    }

    pub fn undoable(self, is_undoable: bool) -> Self {
        Self { is_undoable, ..self }
    }

    async fn select(&self, db: &mut AnyConnection, access: &Access) -> Result<Selected> {
        let selected = self.images.resolve(db, access, Action::Edit).await?;
        match &self.renamed {
            Some(tag) if selected.ids.is_empty() => {
                Err(Error::NotFound(format!("No image has the tag {:?}", tag.as_str())))
            }
            _ => Ok(selected),
        }
    }

    /// The trash follows a rename, so that the old name does not come back with a restored image.
    async fn in_trash(&self, db: &mut AnyConnection, access: &Access) -> Result<Vec<i64>> {
        let (Some(_), Selection::Matching(tagged)) = (&self.renamed, &self.images) else {
            return Ok(Vec::new());
        };
        let sql = Sql::new("SELECT seq FROM images WHERE ").condition(&Shelf::Trash(access));
        let rows = sql.and(&access.edit).and(&Narrowed(tagged)).rows(db).await?;
        Ok(rows.into_iter().map(|(seq,)| seq).collect())
    }

    async fn shifts(&self, db: &mut AnyConnection, images: &[i64], scopes: &[Query]) -> Result<Vec<Shift>> {
        let mut shifts = vec![Shift::default(); scopes.len()];
        for (query, shift) in scopes.iter().zip(&mut shifts).filter(|(query, _)| !query.matches_everything())
        {
            let edited = Edited { query, add: &self.add, remove: &self.remove };
            for batch in images.chunks(BATCH) {
                let sql = Sql::new("SELECT ").flag(&edited).then(" - ").flag(query);
                let sql = sql.then(", COUNT(*) FROM images WHERE seq IN ").list(batch).then(" GROUP BY 1");
                for (difference, count) in sql.rows::<(i64, i64)>(db).await? {
                    match difference {
                        1 => shift.gained += count.unsigned_abs(),
                        -1 => shift.lost += count.unsigned_abs(),
                        _ => {}
                    }
                }
            }
        }
        Ok(shifts)
    }
}

impl Library {
    /// What [`Self::retag`] would do to `scopes`. It changes nothing.
    pub async fn preview(&self, access: &Access, retagging: &Retagging, scopes: &[Query]) -> Result<Effect> {
        let mut db = self.reader().await?;
        let Selected { seqs, ids } = retagging.select(&mut db, access).await?;
        Ok(Effect { shifts: retagging.shifts(&mut db, &seqs, scopes).await?, ids })
    }

    /// Gives what it did, and any id by which to undo it.
    pub async fn retag(
        &self,
        access: &Access,
        retagging: &Retagging,
        scopes: &[Query],
    ) -> Result<(Effect, Option<String>)> {
        let mut change = self.begin_change().await?;
        let Selected { mut seqs, ids } = retagging.select(&mut change, access).await?;
        let shifts = retagging.shifts(&mut change, &seqs, scopes).await?;
        seqs.extend(retagging.in_trash(&mut change, access).await?);
        let (add, remove) = (retagging.add.clone(), retagging.remove.clone());
        let undo_id = match retagging.is_undoable {
            true => Some(undo::prepare(&mut change, &seqs, &add, &remove).await?),
            false => None,
        };
        TagEdit::Adjust { add, remove }.apply_within(&mut change, &access.edit, &seqs).await?;
        change.commit().await?;
        Ok((Effect { ids, shifts }, undo_id))
    }
}

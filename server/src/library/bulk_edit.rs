//! Editing many images. That can change who sees them, so it can be asked about first, and undone.

use std::collections::BTreeSet;

use sqlx::AnyConnection;

use super::{
    Library,
    access::{Access, Shelf},
    edit::Edit,
    index::Filter,
    query::Query,
    record::Stored,
    selection::{Action, Candidates, Selected, Selection},
    sql::BATCH,
    tag::Tag,
    tagging::TagEdit,
    undo,
};
use crate::error::{Error, Result};

pub struct BulkEdit {
    images: Selection,
    edit: Edit,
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

impl BulkEdit {
    pub fn of(images: Selection, edit: Edit) -> Self {
        Self { images, edit, renamed: None, is_undoable: false }
    }

    /// A tag in both sets is added.
    pub fn of_tags(images: Selection, add: BTreeSet<Tag>, remove: BTreeSet<Tag>) -> Self {
        Self::of(images, Edit::Tags(TagEdit::Adjust { add, remove }))
    }

    /// On every image that the caller sees, merging it with `to` where that exists.
    pub fn rename(from: Tag, to: Tag) -> Self {
        let images = Selection::Matching(Query::tagged(from.clone()));
        Self { renamed: Some(from.clone()), ..Self::of_tags(images, [to].into(), [from].into()) }
    }

    pub fn undoable(self, is_undoable: bool) -> Self {
        Self { is_undoable, ..self }
    }

    /// Gives the images, and what it would do to `scopes`.
    async fn examine(
        &self,
        db: &mut AnyConnection,
        candidates: Candidates<'_>,
        scopes: &[Query],
    ) -> Result<(Vec<i64>, Effect)> {
        let Selected { seqs, ids } = candidates.check(db).await?;
        if let Some(tag) = self.renamed.as_ref().filter(|_| ids.is_empty()) {
            return Err(Error::NotFound(format!("No image has the tag {:?}", tag.as_str())));
        }
        let mut shifts = vec![Shift::default(); scopes.len()];
        for batch in seqs.chunks(BATCH).filter(|_| !scopes.iter().all(Query::matches_everything)) {
            for before in Stored::load(db, batch).await? {
                let after = self.edit.applied_to(&before)?;
                for (scope, shift) in scopes.iter().zip(&mut shifts) {
                    let views = [Query::matches, Query::matches_for_uploader]
                        .map(|holds| (holds(scope, &before), holds(scope, &after)));
                    shift.gained += u64::from(views.contains(&(false, true)));
                    shift.lost += u64::from(views.contains(&(true, false)));
                }
            }
        }
        Ok((seqs, Effect { ids, shifts }))
    }
}

impl Library {
    /// What [`Self::edit_many`] would do to `scopes`. It changes nothing.
    pub async fn preview(&self, access: &Access, bulk: &BulkEdit, scopes: &[Query]) -> Result<Effect> {
        let _turn = self.previewing.lock().await;
        let candidates = self.candidates(&bulk.images, access, Action::Edit).await?;
        Ok(bulk.examine(&mut *self.reader().await?, candidates, scopes).await?.1)
    }

    /// Gives what it did, and any id by which to undo it.
    pub async fn edit_many(
        &self,
        access: &Access,
        bulk: &BulkEdit,
        scopes: &[Query],
    ) -> Result<(Effect, Option<String>)> {
        let mut change = self.begin_change_to(&bulk.images).await?;
        let candidates = self.candidates(&bulk.images, access, Action::Edit).await?;
        let (mut seqs, effect) = bulk.examine(&mut change, candidates, scopes).await?;
        // The trash follows a rename, so that the old name does not come back with a restored image.
        if let Some(tag) = &bulk.renamed {
            let editable = Filter::seen(access, Shelf::Trash).and_any(access.edit.queries());
            seqs.extend(self.index.seqs_at_once(editable.and(&Query::tagged(tag.clone()))).await?);
        }
        let undo_id = match bulk.is_undoable {
            true => Some(undo::prepare(&mut change, &seqs, &bulk.edit).await?),
            false => None,
        };
        bulk.edit.apply_within(&mut change, &access.edit, &seqs).await?;
        change.commit().await?;
        Ok((effect, undo_id))
    }
}

//! Editing many images. That can change who sees them, so it can be asked about first, and undone.

use std::collections::{BTreeSet, HashSet};

use picket_base::version::Precondition;
use sqlx::AnyConnection;

use super::{
    Library,
    access::{Access, Shelf},
    audiences::{Audiences, Comparison, Shifts, for_each_image},
    edit::Edit,
    following::Rewrite,
    index::Filter,
    query::Query,
    record::Stored,
    selection::{Action, Candidates, Selected, Selection},
    tag::Tag,
    tagging::TagEdit,
    undo,
};
use crate::error::{Error, Result};

const STALE: &str = "Pictures, roles or links have changed since the preview, so nothing was saved";

pub struct BulkEdit {
    images: Selection,
    edit: Edit,
    /// The old name and the new, if a tag is being renamed.
    renamed: Option<(Tag, Tag)>,
    is_undoable: bool,
    seen: Precondition,
}

#[derive(Debug)]
pub struct Effect {
    pub ids: Vec<String>,
    pub shifts: Shifts,
}

/// How to undo an edit.
pub struct UndoKey {
    pub id: String,
    /// Stands for who has lost which images, and so for all that the undo may show.
    pub version: String,
}

/// What the index says of an edit. It is asked first, since it may need a database connection of its own.
struct Found<'a> {
    candidates: Candidates<'a>,
    in_trash: Vec<i64>,
    /// The links that may follow a rename, and the images that doing so would move.
    rewrites: Vec<Rewrite>,
    moved: Vec<i64>,
}

/// An edit that has been checked, and not yet written.
struct Plan {
    seqs: Vec<i64>,
    rewrites: Vec<Rewrite>,
    effect: Effect,
    undo_version: String,
}

impl BulkEdit {
    pub fn of(images: Selection, edit: Edit) -> Self {
        Self { images, edit, renamed: None, is_undoable: false, seen: Precondition::default() }
    }

    /// A tag in both sets is added.
    pub fn of_tags(images: Selection, add: BTreeSet<Tag>, remove: BTreeSet<Tag>) -> Self {
        Self::of(images, Edit::Tags(TagEdit::Adjust { add, remove }))
    }

    /// On every image that the caller sees, merging it with `to` where that exists.
    pub fn rename(from: Tag, to: Tag) -> Self {
        let images = Selection::Matching(Query::tagged(from.clone()));
        Self {
            renamed: Some((from.clone(), to.clone())),
            ..Self::of_tags(images, [to].into(), [from].into())
        }
    }

    pub fn undoable(self, is_undoable: bool) -> Self {
        Self { is_undoable, ..self }
    }

    /// Makes it a conflict if its effect is no longer that of the preview that `seen` names.
    pub fn only_if(self, seen: Precondition) -> Self {
        Self { seen, ..self }
    }

    async fn plan(&self, db: &mut AnyConnection, found: Found<'_>, audiences: &Audiences) -> Result<Plan> {
        let Found { candidates, in_trash, mut rewrites, moved: mut unedited } = found;
        let Selected { mut seqs, ids } = candidates.check(db).await?;
        if let Some((tag, _)) = self.renamed.as_ref().filter(|_| ids.is_empty()) {
            return Err(Error::NotFound(format!("No image has the tag {:?}", tag.as_str())));
        }
        seqs.extend(in_trash);
        if !rewrites.is_empty() {
            let edited = HashSet::<&i64>::from_iter(&seqs);
            unedited.retain(|seq| !edited.contains(seq));
            let mut views = Vec::from_iter(rewrites.iter().map(Rewrite::view));
            let compare = |before: &Stored, after: &Stored| {
                views.iter_mut().for_each(|view| view.compare(before, after))
            };
            self.simulate(db, &seqs, &unedited, compare).await?;
            let harmless = rewrites.into_iter().zip(views).filter(|(_, view)| !view.gains_any());
            rewrites = harmless.map(|(rewrite, _)| rewrite).collect();
        }
        let mut comparison =
            Comparison::new(audiences, &Rewrite::links(&rewrites), |query| self.edit.can_change(query))?;
        if !comparison.is_empty() {
            self.simulate(db, &seqs, &unedited, |before, after| comparison.compare(before, after)).await?;
        }
        let undo_version = comparison.version_of_losses();
        Ok(Plan { seqs, rewrites, effect: Effect { ids, shifts: comparison.into_shifts() }, undo_version })
    }

    /// Gives `compare` each image as it is, and as it would be.
    async fn simulate(
        &self,
        db: &mut AnyConnection,
        edited: &[i64],
        unedited: &[i64],
        mut compare: impl FnMut(&Stored, &Stored),
    ) -> Result<()> {
        let edit = |image: &Stored| self.edit.applied_to(image).map(|after| compare(image, &after));
        for_each_image(db, edited, edit).await?;
        let keep = |image: &Stored| {
            compare(image, image);
            Ok(())
        };
        for_each_image(db, unedited, keep).await
    }
}

impl Library {
    /// What [`Self::edit_many`] would do. It changes nothing.
    pub async fn preview(&self, access: &Access, bulk: &BulkEdit, audiences: &Audiences) -> Result<Effect> {
        let _turn = self.previewing.lock().await;
        let found = self.find_for(access, bulk, audiences).await?;
        Ok(bulk.plan(&mut *self.reader().await?, found, audiences).await?.effect)
    }

    /// Gives what it did, and how to undo that if it is undoable.
    pub async fn edit_many(
        &self,
        access: &Access,
        bulk: &BulkEdit,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<(Effect, Option<UndoKey>)> {
        let mut change = self.begin_change_to(&bulk.images).await?;
        let audiences = audiences.await?;
        let found = self.find_for(access, bulk, &audiences).await?;
        let Plan { seqs, rewrites, effect, undo_version } = bulk.plan(&mut change, found, &audiences).await?;
        if !bulk.seen.holds(&[&effect.shifts.version]) {
            return Err(Error::Conflict(STALE.into()));
        }
        let undo_id = match bulk.is_undoable {
            true => Some(undo::prepare(&mut change, &seqs, &bulk.edit, &rewrites).await?),
            false => None,
        };
        bulk.edit.apply_within(&mut change, &access.edit, &seqs).await?;
        for rewrite in &rewrites {
            rewrite.link.save_terms(&mut change).await?;
        }
        change.commit().await?;
        Ok((effect, undo_id.map(|id| UndoKey { id, version: undo_version })))
    }

    async fn find_for<'a>(&self, access: &'a Access, bulk: &BulkEdit, all: &Audiences) -> Result<Found<'a>> {
        let candidates = self.candidates(&bulk.images, access, Action::Edit).await?;
        let (mut in_trash, mut rewrites) = (Vec::new(), Vec::new());
        if let Some((from, to)) = &bulk.renamed {
            // The trash follows a rename, so that the old name does not come back with a restored image.
            let editable = Filter::seen(access, Shelf::Trash).and_any(access.edit.queries());
            in_trash = self.index.seqs_at_once(editable.and(&Query::tagged(from.clone()))).await?;
            rewrites = Rewrite::for_rename(all, access, from, to)?;
        }
        Ok(Found { candidates, in_trash, moved: self.moved_by(access, &rewrites).await?, rewrites })
    }
}

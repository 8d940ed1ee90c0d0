//! Editing many images. That can change who sees them, so it can be previewed, and undone.

use std::collections::{BTreeSet, HashSet};

use picket_base::version::Precondition;
use picket_query::{Query, Tag};
use sqlx::AnyConnection;

use super::{
    link_renames::{LinkRewrite, moved_by},
    operation::Edit,
};
use crate::{
    access::Access,
    audiences::{AudienceDeltas, Audiences, Comparison},
    catalog::images,
    error::{Error, Result},
    model::{
        image::{Area, ImageRow},
        tag_edit::TagEdit,
    },
    search::{
        Search,
        index::filter::Filter,
        selection::{Action, Selected, Selection, Unchecked},
    },
};

pub struct BulkEdit {
    pub(super) images: Selection,
    pub(super) edit: Edit,
    /// The old name and the new, if a tag is being renamed.
    renamed: Option<(Tag, Tag)>,
    pub(super) is_undoable: bool,
    pub(super) precondition: Precondition,
}

#[derive(Debug)]
pub struct Effect {
    pub ids: Vec<String>,
    pub shifts: AudienceDeltas,
}

/// How to undo an edit.
pub struct UndoKey {
    pub id: String,
    /// A hash of who has lost which images, and so for all that the undo may show.
    pub version: String,
}

/// What the index says of an edit. It is asked first, since it may need a database connection of its own.
pub(super) struct Targets<'a> {
    candidates: Unchecked<'a>,
    in_trash: Vec<i64>,
    /// The links that may follow a rename, and the images that doing so would move.
    rewrites: Vec<LinkRewrite>,
    moved: Vec<i64>,
}

/// An edit that has been checked, and not yet written.
pub(super) struct Plan {
    pub seqs: Vec<i64>,
    pub rewrites: Vec<LinkRewrite>,
    pub effect: Effect,
    pub undo_version: String,
}

impl BulkEdit {
    pub fn of(images: Selection, edit: Edit) -> Self {
        Self { images, edit, renamed: None, is_undoable: false, precondition: Precondition::default() }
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

    /// Makes it a conflict if its effect is no longer that of the preview that `precondition` names.
    pub fn only_if(self, precondition: Precondition) -> Self {
        Self { precondition, ..self }
    }

    /// Asks the index which images and links the edit concerns.
    pub(super) async fn find_targets<'a>(
        &self,
        search: &Search,
        access: &'a Access,
        audiences: &Audiences,
    ) -> Result<Targets<'a>> {
        let candidates = search.resolve(&self.images, access, Action::Edit).await?;
        let (mut in_trash, mut rewrites) = (Vec::new(), Vec::new());
        if let Some((from, to)) = &self.renamed {
            // The trash follows a rename, so that the old name does not come back with a restored image.
            let editable = Filter::visible(access, Area::Trash).and_any(access.edit.queries());
            in_trash = search.index.seqs_without_queueing(editable.and(&Query::tagged(from.clone()))).await?;
            rewrites = LinkRewrite::for_rename(audiences, access, from, to)?;
        }
        Ok(Targets { candidates, in_trash, moved: moved_by(search, access, &rewrites).await?, rewrites })
    }

    /// Checks the edit against the database, and works out who would gain or lose which images.
    pub(super) async fn plan(
        &self,
        db: &mut AnyConnection,
        targets: Targets<'_>,
        audiences: &Audiences,
    ) -> Result<Plan> {
        let Targets { candidates, in_trash, mut rewrites, moved: mut unedited } = targets;
        let Selected { mut seqs, ids } = candidates.check(db).await?;
        if let Some((tag, _)) = self.renamed.as_ref().filter(|_| ids.is_empty()) {
            return Err(Error::NotFound(format!("No image has the tag {:?}", tag.as_str())));
        }
        seqs.extend(in_trash);
        if !rewrites.is_empty() {
            let edited = HashSet::<&i64>::from_iter(&seqs);
            unedited.retain(|seq| !edited.contains(seq));
            let mut views = Vec::from_iter(rewrites.iter().map(LinkRewrite::view));
            let compare = |before: &ImageRow, after: &ImageRow| {
                views.iter_mut().for_each(|view| view.compare(before, after))
            };
            self.simulate(db, &seqs, &unedited, compare).await?;
            let harmless = rewrites.into_iter().zip(views).filter(|(_, view)| !view.gains_any());
            rewrites = harmless.map(|(rewrite, _)| rewrite).collect();
        }
        let mut comparison =
            Comparison::new(audiences, &LinkRewrite::links(&rewrites), |query| self.edit.can_change(query))?;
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
        mut compare: impl FnMut(&ImageRow, &ImageRow),
    ) -> Result<()> {
        let edit = |image: &ImageRow| self.edit.applied_to(image).map(|after| compare(image, &after));
        images::for_each(db, edited, edit).await?;
        let keep = |image: &ImageRow| {
            compare(image, image);
            Ok(())
        };
        images::for_each(db, unedited, keep).await
    }
}

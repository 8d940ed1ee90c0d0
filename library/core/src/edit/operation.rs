//! A change to images' tags, date or caption. No edit may take an image out of the scope that allowed it.

use picket_media::{Detail, Details};
use picket_query::{Predicate, Query};

use crate::{
    access::scope::Scope,
    audiences::{Audiences, Comparison},
    catalog::{change::Change, images},
    db::sql::BATCH,
    error::{Error, Result},
    model::{image::ImageRow, tag_edit::TagEdit},
};

#[derive(Clone)]
pub enum Edit {
    Tags(TagEdit),
    /// What is unknown in `given` stays as it is. Then each date that there is moves.
    Details {
        given: Details,
        shift_seconds: i32,
    },
}

impl Edit {
    /// Whether it may be made by someone who has not seen the image as it is now.
    pub(crate) fn is_safe_on_stale_version(&self, before: &ImageRow, audiences: &Audiences) -> Result<bool> {
        let after = self.applied_to(before)?;
        let mut comparison = Comparison::new(audiences, &[], |query| self.can_change(query))?;
        comparison.compare(before, &after);
        let unhides = before.is_private() && !after.is_private();
        Ok(!(matches!(self, Self::Tags(TagEdit::Replace(_))) || unhides || comparison.gains_any()))
    }

    /// False only where it is certain that `query` finds the same images afterwards.
    pub(crate) fn can_change(&self, query: &Query) -> bool {
        let is_of_tags = matches!(self, Self::Tags(_));
        query.all_predicates().into_iter().any(|predicate| match predicate {
            Predicate::Tag(tag) => match self {
                Self::Tags(TagEdit::Adjust { add, remove }) => add.contains(tag) || remove.contains(tag),
                _ => is_of_tags,
            },
            Predicate::TagStartsWith(_) | Predicate::Untagged => is_of_tags,
            Predicate::Taken(_) => !is_of_tags,
            Predicate::Text(_) => true,
            // These are listed, so that a new predicate cannot be left out of previews by mistake.
            Predicate::NameContains(_)
            | Predicate::Type(_)
            | Predicate::Sha256(_)
            | Predicate::ByMe
            | Predicate::ByName(_)
            | Predicate::ById(_)
            | Predicate::InLink(_)
            | Predicate::OneOf(_)
            | Predicate::AnyOf(_) => false,
        })
    }

    pub(crate) fn applied_to(&self, before: &ImageRow) -> Result<ImageRow> {
        let mut after = before.clone();
        match self {
            Self::Tags(edit) => after.tags = edit.applied_to(&before.tags),
            Self::Details { given, shift_seconds } => {
                after.meta.details = given.clone().or(after.meta.details);
                if let Detail::Known(date) = &mut after.meta.details.taken_at {
                    *date = date.shifted(*shift_seconds).ok_or_else(|| {
                        Error::InvalidRequest("That would move a date out of the years 1000 to 9999".into())
                    })?;
                }
            }
        }
        Ok(after)
    }

    pub(crate) async fn apply_within(
        &self,
        change: &mut Change,
        scope: &Scope,
        images: &[i64],
    ) -> Result<()> {
        for batch in images.chunks(BATCH) {
            let mut changed = Vec::new();
            if !(scope.is_everything() && matches!(self, Self::Tags(_))) {
                for before in images::load(change.connection(), batch).await? {
                    let after = self.applied_to(&before)?;
                    scope.check_change(&before, &after)?;
                    changed.push((after.seq, after.meta.details));
                }
            }
            match self {
                Self::Tags(edit) => change.edit_tags(batch, edit).await?,
                Self::Details { .. } => change.set_details(&changed).await?,
            }
        }
        Ok(())
    }
}

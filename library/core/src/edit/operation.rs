//! Changing what is said of images. No change may take an image out of the scope that allowed it.

use picket_base::version::Precondition;
use sqlx::AnyConnection;

use super::{
    Library,
    access::{Access, Scope},
    audiences::{Audiences, Comparison},
    details::{self, Detail, Details},
    query::{Query, Test},
    record::{Record, Stored},
    selection::{Action, Selection},
    sql::BATCH,
    tagging::TagEdit,
};
use crate::error::{Error, Result};

#[derive(Clone)]
pub enum Edit {
    Tags(TagEdit),
    /// What is unknown in `given` stays as it is. Then each date that there is moves.
    Details {
        given: Details,
        shift_seconds: i32,
    },
}

impl Library {
    /// If `seen` is out of date, the edit is merged with what has changed, unless that could show the image to someone.
    pub async fn edit(
        &self,
        access: &Access,
        id: &str,
        edit: &Edit,
        seen: &Precondition,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<Record> {
        let mut change = self.begin_change().await?;
        let seq = self.select(&mut change, &Selection::one(id), access, Action::Edit).await?.only()?;
        let before = Stored::one(&mut change, seq).await?;
        if !seen.holds(&[before.version()]) && !edit.is_safe_unseen(&before, &audiences.await?)? {
            return Err(Error::Conflict(
                "Someone has changed this picture in the meantime, so nothing was saved".into(),
            ));
        }
        edit.apply_within(&mut change, &access.edit, &[seq]).await?;
        let record = Stored::one(&mut change, seq).await?.seen_by(access);
        change.commit().await?;
        Ok(record)
    }
}

impl Edit {
    /// Whether it may be made by someone who has not seen the image as it is now.
    fn is_safe_unseen(&self, before: &Stored, audiences: &Audiences) -> Result<bool> {
        let after = self.applied_to(before)?;
        let mut comparison = Comparison::new(audiences, &[], |query| self.can_change(query))?;
        comparison.compare(before, &after);
        let unhides = before.is_private() && !after.is_private();
        Ok(!(matches!(self, Self::Tags(TagEdit::Replace(_))) || unhides || comparison.gains_any()))
    }

    /// False only where it is certain that `query` finds the same images afterwards.
    pub(super) fn can_change(&self, query: &Query) -> bool {
        query.all_tests().into_iter().any(|test| match (self, test) {
            (Self::Tags(TagEdit::Adjust { add, remove }), Test::Tag(tag)) => {
                add.contains(tag) || remove.contains(tag)
            }
            (Self::Tags(_), Test::Tag(_) | Test::TagStartsWith(_) | Test::Untagged | Test::Text(_)) => true,
            (Self::Details { .. }, Test::Taken(_) | Test::Text(_)) => true,
            _ => false,
        })
    }

    pub(super) fn applied_to(&self, before: &Stored) -> Result<Stored> {
        let mut after = before.clone();
        match self {
            Self::Tags(edit) => after.tags = edit.applied_to(&before.tags),
            Self::Details { given, shift_seconds } => {
                after.facts.details = given.clone().or(after.facts.details);
                if let Detail::Known(date) = &mut after.facts.details.taken_at {
                    *date = date.shifted(*shift_seconds).ok_or_else(|| {
                        Error::InvalidRequest("That would move a date out of the years 1000 to 9999".into())
                    })?;
                }
            }
        }
        Ok(after)
    }

    pub(super) async fn apply_within(
        &self,
        db: &mut AnyConnection,
        scope: &Scope,
        images: &[i64],
    ) -> Result<()> {
        for batch in images.chunks(BATCH) {
            let mut changed = Vec::new();
            if !(scope.is_everything() && matches!(self, Self::Tags(_))) {
                for before in Stored::load(db, batch).await? {
                    let after = self.applied_to(&before)?;
                    scope.check_change(&before, &after)?;
                    changed.push((after.seq, after.facts.details));
                }
            }
            match self {
                Self::Tags(edit) => edit.write(db, batch).await?,
                Self::Details { .. } => details::write(db, &changed).await?,
            }
        }
        Ok(())
    }
}

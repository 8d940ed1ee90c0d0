//! Changing what is said of images. No change may take an image out of the scope that allowed it.

use sqlx::AnyConnection;

use super::{
    Library,
    access::{Access, Scope},
    details::{self, Detail, Details},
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
    pub async fn edit(&self, access: &Access, id: &str, edit: &Edit) -> Result<Record> {
        let mut change = self.begin_change().await?;
        let seq = self.select(&mut change, &Selection::one(id), access, Action::Edit).await?.only()?;
        edit.apply_within(&mut change, &access.edit, &[seq]).await?;
        let record = Stored::one(&mut change, seq).await?.seen_by(access);
        change.commit().await?;
        Ok(record)
    }
}

impl Edit {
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

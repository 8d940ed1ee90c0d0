//! Which images a change is for, and whether the caller may make it. Changing one image is the same as changing many.

use std::collections::BTreeSet;

use sqlx::AnyConnection;

use super::{
    access::{Access, Scope},
    id::{ImageId, no_such_image},
    query::{Narrowed, Query},
    sql::{BATCH, Sql},
};
use crate::error::{Error, Result};

pub enum Selection {
    Ids(Vec<String>),
    Matching(Query),
}

#[derive(Clone, Copy)]
pub enum Action {
    Read,
    Edit,
    Delete,
    /// Restoring, or deleting for good.
    TakeFromTrash,
}

/// Images that the caller may act on.
pub struct Selected {
    pub seqs: Vec<i64>,
    pub ids: Vec<String>,
}

impl Selection {
    pub fn one(id: &str) -> Self {
        Self::Ids(vec![id.to_owned()])
    }

    /// All or nothing: one id that the caller cannot see, or one image that they see but may not
    /// act on, refuses the whole selection.
    pub(super) async fn resolve(
        &self,
        db: &mut AnyConnection,
        access: &Access,
        action: Action,
    ) -> Result<Selected> {
        let (allowed, verb) = match action {
            Action::Read => (&access.read, "see"),
            Action::Edit => (&access.edit, "edit"),
            Action::Delete | Action::TakeFromTrash => (&access.delete, "delete"),
        };
        let known = |sql: Sql| match action {
            Action::TakeFromTrash => sql.then("deleted_at IS NOT NULL").and(allowed),
            _ => sql
                .then("deleted_at IS NULL AND (")
                .condition(&access.read)
                .then(" OR ")
                .condition(allowed)
                .then(")"),
        };
        let rows = self.fetch(db, || known(select_where(allowed))).await?;
        match rows.iter().filter(|(_, _, is_allowed)| *is_allowed == 0).count() {
            0 => {
                let (seqs, ids) = rows.into_iter().map(|(seq, id, _)| (seq, id)).unzip();
                Ok(Selected { seqs, ids })
            }
            _ if rows.len() == 1 => Err(Error::Forbidden(format!("You may not {verb} this image"))),
            refused => Err(Error::Forbidden(format!(
                "You may not {verb} {refused} of these {} images, so none was changed",
                rows.len()
            ))),
        }
    }

    async fn fetch(
        &self,
        db: &mut AnyConnection,
        select: impl Fn() -> Sql,
    ) -> Result<Vec<(i64, String, i64)>> {
        const IN_ORDER: &str = " ORDER BY created_at, id";
        match self {
            Self::Matching(query) => select().and(&Narrowed(query)).then(IN_ORDER).rows(db).await,
            Self::Ids(ids) => {
                let ids = ids.iter().map(|id| ImageId::parse(id)).collect::<Result<BTreeSet<_>>>()?;
                let mut rows = Vec::new();
                for batch in Vec::from_iter(&ids).chunks(BATCH) {
                    let sql = select().then(" AND id IN ").list(batch.iter().copied());
                    rows.extend(sql.then(IN_ORDER).rows(db).await?);
                }
                if rows.len() == ids.len() { Ok(rows) } else { Err(no_such_image()) }
            }
        }
    }
}

fn select_where(allowed: &Scope) -> Sql {
    Sql::new("SELECT seq, id, ").flag(allowed).then(" FROM images WHERE ")
}

impl Selected {
    /// The image of a [`Selection::one`].
    pub fn only(&self) -> Result<i64> {
        self.seqs.first().copied().ok_or_else(no_such_image)
    }
}

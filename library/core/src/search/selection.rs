//! Which images a change is for, and whether the caller may make it. Changing one image is the same as changing many.

use std::collections::BTreeSet;

use sqlx::{Any, AnyConnection, Transaction};

use super::{
    Library,
    access::{Access, Scope, Shelf},
    id::{ImageId, no_such_image},
    index::Filter,
    query::{Query, Test},
    record::Stored,
    sql::BATCH,
};
use crate::error::{Error, Result};

pub const EITHER_IDS_OR_Q: &str = "Select images by either ids or q. Only q can have except";

#[derive(Clone)]
pub enum Selection {
    Ids(Vec<String>),
    Matching(Query),
}

impl Selection {
    pub fn one(id: &str) -> Self {
        Self::Ids(vec![id.to_owned()])
    }

    pub(super) fn as_query(&self) -> Result<Query> {
        match self {
            Self::Ids(ids) => Ok(Query::default().and(Test::one_of(ids)?)),
            Self::Matching(query) => Ok(query.clone()),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Read,
    Edit,
    Share,
    Delete,
    /// Restoring, or deleting for good.
    TakeFromTrash,
}

/// Images that the caller may act on.
pub struct Selected {
    pub seqs: Vec<i64>,
    pub ids: Vec<String>,
}

impl Selected {
    /// The image of a [`Selection::one`].
    pub fn only(&self) -> Result<i64> {
        self.seqs.first().copied().ok_or_else(no_such_image)
    }
}

/// A selection that has not been checked against the database yet.
pub struct Candidates<'a> {
    images: Named,
    access: &'a Access,
    action: Action,
}

enum Named {
    ByCaller(Vec<ImageId>),
    ByIndex(Vec<i64>),
}

impl Library {
    /// The index catches up first, which after a large edit is too slow to do with all other changes waiting.
    pub(super) async fn begin_change_to(&self, images: &Selection) -> Result<Transaction<'static, Any>> {
        self.prepare_to_select(images).await?;
        self.begin_change().await
    }

    pub(super) async fn prepare_to_select(&self, images: &Selection) -> Result<()> {
        if matches!(images, Selection::Matching(_)) {
            self.index.fresh().await?;
        }
        Ok(())
    }

    /// Within a change, during which nothing else can be committed. So the index is exact.
    pub(super) async fn select(
        &self,
        change: &mut AnyConnection,
        images: &Selection,
        access: &Access,
        action: Action,
    ) -> Result<Selected> {
        self.candidates(images, access, action).await?.check(change).await
    }

    /// The index may need a reader of its own, so the caller must hold none.
    pub(super) async fn candidates<'a>(
        &self,
        images: &Selection,
        access: &'a Access,
        action: Action,
    ) -> Result<Candidates<'a>> {
        let images = match images {
            Selection::Ids(ids) => {
                let ids = ids.iter().map(|id| ImageId::parse(id)).collect::<Result<BTreeSet<_>>>()?;
                Named::ByCaller(Vec::from_iter(ids))
            }
            Selection::Matching(query) => {
                let known = Filter::within(action.shelf(), action.makes_known(access));
                Named::ByIndex(self.index.seqs_at_once(known.and(&access.reading_of(query)?)).await?)
            }
        };
        Ok(Candidates { images, access, action })
    }
}

impl Action {
    fn shelf(self) -> Shelf {
        if self == Self::TakeFromTrash { Shelf::Trash } else { Shelf::Gallery }
    }

    /// The scope that allows it, and its verb.
    fn needs(self, access: &Access) -> (&Scope, &'static str) {
        match self {
            Self::Read => (&access.read, "see"),
            Self::Edit => (&access.edit, "edit"),
            Self::Share => (&access.edit, "share"),
            Self::Delete | Self::TakeFromTrash => (&access.delete, "delete"),
        }
    }

    /// An image in neither of these does not exist for the caller.
    fn makes_known(self, access: &Access) -> [&Scope; 2] {
        [access.scope_on(self.shelf()), self.needs(access).0]
    }
}

impl Candidates<'_> {
    /// All or nothing: one id that the caller cannot see, or one image that they see but may not
    /// act on, refuses the whole selection.
    pub async fn check(self, db: &mut AnyConnection) -> Result<Selected> {
        let (Self { images, access, action }, mut known) = (self, Vec::new());
        let (allowed, verb) = action.needs(access);
        let mut take = |images: Vec<Stored>| {
            let is_known = |image: &Stored| {
                Shelf::of(image) == action.shelf()
                    && action.makes_known(access).iter().any(|scope| scope.holds(image))
            };
            known.extend(images.into_iter().filter(is_known).map(|image| {
                let is_allowed = allowed.holds(&image);
                (image.facts.created_at, image.facts.id, image.seq, is_allowed)
            }));
        };
        match images {
            Named::ByIndex(seqs) => {
                for batch in seqs.chunks(BATCH) {
                    take(Stored::load(db, batch).await?);
                }
            }
            Named::ByCaller(ids) => {
                for batch in ids.chunks(BATCH) {
                    take(Stored::select_where().then("id IN ").list(batch).rows(db).await?);
                }
                if known.len() < ids.len() {
                    return Err(no_such_image());
                }
            }
        }
        known.sort_unstable();
        match known.iter().filter(|(.., is_allowed)| !is_allowed).count() {
            0 => {
                let (seqs, ids) = known.into_iter().map(|(_, id, seq, _)| (seq, id.to_string())).unzip();
                Ok(Selected { seqs, ids })
            }
            _ if known.len() == 1 => Err(Error::Forbidden(format!("You may not {verb} this image"))),
            refused => Err(Error::Forbidden(format!(
                "You may not {verb} {refused} of these {} images, so none was changed",
                known.len()
            ))),
        }
    }
}

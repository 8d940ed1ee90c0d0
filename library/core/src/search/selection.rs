//! Which images a change is for, and whether the caller may make it. Changing one image is the same as changing many.

use std::{collections::BTreeSet, sync::Arc};

use picket_query::{Predicate, Query};
use sqlx::AnyConnection;

use super::index::{Index, filter::Filter};
use crate::{
    access::{Access, scope::Scope},
    catalog::images,
    db::sql::BATCH,
    error::{Error, Result},
    model::{
        id::{ImageId, no_such_image},
        image::{Area, ImageRow},
    },
};

#[derive(Clone)]
pub enum Selection {
    Ids(Vec<String>),
    Matching(Query),
}

impl Selection {
    pub fn one(id: &str) -> Self {
        Self::Ids(vec![id.to_owned()])
    }

    /// The images that match `query`, but for those with the ids in `except`.
    pub(crate) fn matching_except(query: Query, except: &[String]) -> Result<Self> {
        Ok(Self::Matching(if except.is_empty() { query } else { query.and_not(one_of(except)?) }))
    }

    pub(crate) fn as_query(&self) -> Result<Query> {
        match self {
            Self::Ids(ids) => Ok(Query::default().and(one_of(ids)?)),
            Self::Matching(query) => Ok(query.clone()),
        }
    }
}

pub fn needs_ids_or_search() -> Error {
    Error::InvalidRequest("Select images by either ids or q. Only q can have except".into())
}

fn one_of(ids: &[String]) -> Result<Predicate> {
    Ok(Predicate::OneOf(parse_ids(ids)?.iter().map(ImageId::to_bytes).collect()))
}

fn parse_ids(ids: &[String]) -> Result<BTreeSet<ImageId>> {
    ids.iter().map(|id| ImageId::parse(id)).collect()
}

/// What a caller wants to do with a selection.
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
pub struct Unchecked<'a> {
    images: Candidates,
    access: &'a Access,
    action: Action,
}

enum Candidates {
    ByCaller(Vec<ImageId>),
    ByIndex(Vec<i64>),
}

impl Action {
    fn area(self) -> Area {
        if self == Self::TakeFromTrash { Area::Trash } else { Area::Gallery }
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
    fn visibility_scopes(self, access: &Access) -> [&Scope; 2] {
        [access.scope_in(self.area()), self.needs(access).0]
    }
}

impl<'a> Unchecked<'a> {
    pub(super) async fn resolve(
        index: &Arc<Index>,
        images: &Selection,
        access: &'a Access,
        action: Action,
    ) -> Result<Self> {
        let images = match images {
            Selection::Ids(ids) => Candidates::ByCaller(Vec::from_iter(parse_ids(ids)?)),
            Selection::Matching(query) => {
                let known = Filter::within(action.area(), action.visibility_scopes(access));
                Candidates::ByIndex(index.seqs_without_queueing(known.and(&access.interpret(query)?)).await?)
            }
        };
        Ok(Self { images, access, action })
    }

    /// All or nothing: one id that the caller cannot see, or one image that they see but may not
    /// act on, refuses the whole selection.
    pub async fn check(self, db: &mut AnyConnection) -> Result<Selected> {
        let (Self { images, access, action }, mut known) = (self, Vec::new());
        let (allowed, verb) = action.needs(access);
        let mut take = |images: Vec<ImageRow>| {
            let is_known = |image: &ImageRow| {
                image.area() == action.area()
                    && action.visibility_scopes(access).iter().any(|scope| scope.contains(image))
            };
            known.extend(images.into_iter().filter(is_known).map(|image| {
                let is_allowed = allowed.contains(&image);
                (image.meta.created_at, image.meta.id, image.seq, is_allowed)
            }));
        };
        match images {
            Candidates::ByIndex(seqs) => {
                for batch in seqs.chunks(BATCH) {
                    take(images::load(db, batch).await?);
                }
            }
            Candidates::ByCaller(ids) => {
                for batch in ids.chunks(BATCH) {
                    take(images::select_where().then("id IN ").list(batch).rows(db).await?);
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

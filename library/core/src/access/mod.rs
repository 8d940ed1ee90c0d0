//! What a caller may do, and to which images.

use std::{fmt, sync::Arc};

use picket_api::{auth::Permission, library::UploadScope};

use super::{
    guest::Guest,
    person::Person,
    query::{Query, Test},
    record::Stored,
};
use crate::error::{Error, Result};

/// A scope for each permission. Keeping them apart is what stops an editor of `cats`
/// who may also view everything from editing a dog.
#[derive(Clone, Debug, Default)]
pub struct Access {
    pub(super) read: Scope,
    pub(super) upload: Scope,
    pub(super) edit: Scope,
    pub(super) delete: Scope,
    /// Whom `by:me` means.
    pub(super) me: Option<Person>,
    pub(super) guest: Option<Arc<Guest>>,
}

impl Access {
    /// `scopes` gives, for a permission, the scope of each of the caller's roles that grants it.
    pub fn new<'a, S>(scopes: impl Fn(Permission) -> S) -> Result<Self>
    where
        S: IntoIterator<Item = &'a str>,
    {
        Ok(Self {
            read: Scope::parse(scopes(Permission::Read))?,
            upload: Scope::parse(scopes(Permission::Upload))?,
            edit: Scope::parse(scopes(Permission::Edit))?,
            delete: Scope::parse(scopes(Permission::Delete))?,
            ..Self::default()
        })
    }

    pub fn held_by(mut self, me: Person) -> Self {
        for scope in [&mut self.read, &mut self.upload, &mut self.edit, &mut self.delete] {
            scope.queries = scope.queries.drain(..).map(|query| query.asked_by(Some(&me.id))).collect();
        }
        Self { me: Some(me), ..self }
    }

    /// Of two guests: whether they came by the same password, and may do the same.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let keys = |access: &Self| access.guest.as_ref().map(|guest| guest.keys());
        self.read.queries == other.read.queries
            && self.upload.queries == other.upload.queries
            && keys(self) == keys(other)
    }

    pub fn may_share(&self) -> bool {
        !self.edit.is_nothing()
    }

    pub fn may_upload(&self) -> bool {
        !self.upload.is_nothing()
    }

    /// Empty where any upload will do, as under a scope of `by:me` alone. A guest chooses no tags, and is told of none.
    pub fn upload_scopes(&self) -> Vec<UploadScope> {
        let takes_all = |query: &Query| *query == Query::default().and(Test::ByMe).asked_by(self.my_id());
        if self.guest.is_some() || self.upload.is_everything() || self.upload.queries.iter().any(takes_all) {
            return Vec::new();
        }
        let scopes = self.upload.texts.iter().zip(&self.upload.queries);
        scopes.map(|(scope, query)| UploadScope { scope: scope.clone(), tags: query.tags_needed() }).collect()
    }

    /// Refuses a guest whose link takes no pictures, or no more.
    pub fn check_upload(&self) -> Result<()> {
        self.guest.iter().try_for_each(|guest| guest.tags_of_upload(1).map(drop))
    }

    /// Refuses a guest whose link allows none. Without, there are no file names either.
    pub fn check_download(&self) -> Result<()> {
        self.guest.iter().try_for_each(|guest| guest.may_download())
    }

    pub(super) fn my_id(&self) -> Option<&str> {
        self.me.as_ref().map(|me| me.id.as_str())
    }

    /// What a search means when this caller asks it. It finds no uploader that they may not learn of.
    pub(super) fn reading_of(&self, search: &Query) -> Result<Query> {
        self.guest.iter().try_for_each(|guest| guest.check_search(search))?;
        let mine = Query::default().and(Test::ByMe).asked_by(self.my_id());
        let known = || self.edit.queries.iter().chain([&mine]).cloned();
        Ok(search.clone().asked_by(self.my_id()).replacing(|test| match test {
            Test::ByName(_) => Test::AnyOf(known().map(|scope| scope.and(test.clone())).collect()),
            other => other,
        }))
    }
}

/// The images that match any of some queries, one for each role. With no query, there are none.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    queries: Vec<Query>,
    /// As they were written, for telling a caller why they were refused.
    texts: Vec<String>,
}

impl Scope {
    pub(super) fn parse<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let mut texts: Vec<String> = texts.into_iter().map(|text| text.trim().to_owned()).collect();
        if texts.iter().any(String::is_empty) {
            texts = vec![String::new()];
        }
        Ok(Self { queries: texts.iter().map(|text| Query::parse(text)).collect::<Result<_>>()?, texts })
    }

    pub(super) fn of(query: Query) -> Self {
        Self { queries: vec![query], texts: Vec::new() }
    }

    pub fn is_nothing(&self) -> bool {
        self.queries.is_empty()
    }

    pub fn is_everything(&self) -> bool {
        self.queries.iter().any(Query::matches_everything)
    }

    /// Whether it is certain, whatever the library holds, that this has every image that `other` has.
    pub(super) fn covers(&self, other: &Self) -> bool {
        self.is_everything() || other.queries.iter().all(|query| self.queries.contains(query))
    }

    pub fn queries(&self) -> &[Query] {
        &self.queries
    }

    pub(super) fn holds(&self, image: &Stored) -> bool {
        self.queries.iter().any(|query| query.matches(image))
    }

    /// An image must be in one and the same role's part before and after.
    pub(super) fn check_change(&self, before: &Stored, after: &Stored) -> Result<()> {
        match self.queries.iter().any(|query| query.matches(before) && query.matches(after)) {
            true => Ok(()),
            false => Err(Error::Forbidden(format!("An image that you change must still match {self}"))),
        }
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "“{}”", self.texts.join("” or “"))
    }
}

/// Where an image is. A caller is shown what they may read, and what is in the trash that they could restore.
#[derive(Clone, Copy, PartialEq)]
pub enum Shelf {
    Gallery,
    Trash,
}

impl Shelf {
    pub(super) fn of(image: &Stored) -> Self {
        if image.facts.deleted_at.is_some() { Self::Trash } else { Self::Gallery }
    }
}

impl Access {
    pub(super) fn scope_on(&self, shelf: Shelf) -> &Scope {
        match shelf {
            Shelf::Gallery => &self.read,
            Shelf::Trash => &self.delete,
        }
    }

    pub(super) fn sees_on(&self, shelf: Shelf, image: &Stored) -> bool {
        Shelf::of(image) == shelf && self.scope_on(shelf).holds(image)
    }
}

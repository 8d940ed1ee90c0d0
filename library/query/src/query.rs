//! The search language, in which roles' scopes are written too. `docs/library.md` gives the grammar.

mod parse;
#[cfg(test)]
mod tests;

use std::{collections::BTreeSet, ops::RangeInclusive, sync::Arc};

pub use self::parse::{begins_with_keyword, quote_new_keywords, rename_tag};
use super::{
    id::{IdBytes, ImageId},
    picture::Format,
    tag::Tag,
    taken::Day,
};
use crate::error::{Error, Result};

pub const MAX_TERMS: usize = 32;

/// Every clause must hold, and a clause holds when any of its terms does.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query {
    pub(super) clauses: Vec<Vec<Term>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub negated: bool,
    pub test: Test,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Tag(Tag),
    TagStartsWith(String),
    NameContains(String),
    /// In the caption, the file name or a tag. It has been made plain.
    Text(String),
    Taken(RangeInclusive<Day>),
    Type(Format),
    Sha256(String),
    Untagged,
    /// Nothing passes it until [`Query::asked_by`] says who that is.
    ByMe,
    /// It has been folded.
    ByName(String),
    // These cannot be typed.
    ById(String),
    InLink(String),
    /// In order.
    OneOf(Arc<[IdBytes]>),
    AnyOf(Arc<[Query]>),
}

impl Test {
    pub fn one_of(ids: &[String]) -> Result<Self> {
        let ids = ids.iter().map(|id| Ok(ImageId::parse(id)?.to_bytes()));
        Ok(Self::OneOf(ids.collect::<Result<BTreeSet<_>>>()?.into_iter().collect()))
    }
}

impl Query {
    /// What it means does not depend on which tags exist, as befits a scope.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_typed(text, |_| false)
    }

    /// `is_a_tag` decides of each word, such as `taken:2019`, that could be a tag as well as a keyword's.
    pub fn parse_typed(text: &str, mut is_a_tag: impl FnMut(&Tag) -> bool) -> Result<Self> {
        parse::parse(text, &mut |tag, _| is_a_tag(tag))
    }

    pub fn tagged(tag: Tag) -> Self {
        Self::default().and(Test::Tag(tag))
    }

    pub fn without(self, ids: &[String]) -> Result<Self> {
        Ok(if ids.is_empty() { self } else { self.and_not(Test::one_of(ids)?) })
    }

    pub(super) fn and(self, test: Test) -> Self {
        self.and_all(Self { clauses: vec![vec![Term { negated: false, test }]] })
    }

    pub(super) fn and_not(self, test: Test) -> Self {
        self.and_all(Self { clauses: vec![vec![Term { negated: true, test }]] })
    }

    pub(super) fn and_all(mut self, other: Self) -> Self {
        self.clauses.extend(other.clauses);
        self
    }

    pub(super) fn asked_by(self, id: Option<&str>) -> Self {
        self.replacing(|test| match (test, id) {
            (Test::ByMe, Some(id)) => Test::ById(id.to_owned()),
            (other, _) => other,
        })
    }

    pub(super) fn replacing(self, replace: impl Fn(Test) -> Test) -> Self {
        let term = |Term { negated, test }| Term { negated, test: replace(test) };
        Self {
            clauses: self.clauses.into_iter().map(|terms| terms.into_iter().map(term).collect()).collect(),
        }
    }

    /// By its whole name, and not to leave it out.
    pub(super) fn asks_for(&self, tag: &Tag) -> bool {
        self.clauses
            .iter()
            .flatten()
            .any(|term| !term.negated && matches!(&term.test, Test::Tag(named) if named == tag))
    }

    /// From each clause that only a tag can meet, the first.
    pub(super) fn tags_needed(&self) -> Vec<String> {
        let tag = |term: &Term| match term {
            Term { negated: false, test: Test::Tag(tag) } => Some(tag.as_str().to_owned()),
            _ => None,
        };
        let choices =
            self.clauses.iter().filter_map(|terms| terms.iter().map(tag).collect::<Option<Vec<_>>>());
        choices.filter_map(|tags| tags.into_iter().next()).collect()
    }

    /// Also requires each of `tags`.
    pub fn with_tags(mut self, tags: impl IntoIterator<Item = Tag>) -> Result<Self> {
        self.clauses.extend(tags.into_iter().flat_map(|tag| Self::tagged(tag).clauses));
        if self.tests().count() > MAX_TERMS {
            return Err(Error::InvalidQuery(format!("A search can have at most {MAX_TERMS} terms")));
        }
        Ok(self)
    }

    pub fn matches_everything(&self) -> bool {
        self.clauses.is_empty()
    }

    pub(super) fn tests(&self) -> impl Iterator<Item = &Test> {
        self.clauses.iter().flatten().map(|term| &term.test)
    }

    /// With those inside [`Test::AnyOf`].
    pub(super) fn all_tests(&self) -> Vec<&Test> {
        let inner = self
            .tests()
            .filter_map(|test| if let Test::AnyOf(queries) = test { Some(queries) } else { None });
        inner.flat_map(|queries| queries.iter().flat_map(Self::all_tests)).chain(self.tests()).collect()
    }
}

//! A parsed search or scope, and the ways to combine and inspect one.

use std::{ops::RangeInclusive, sync::Arc};

use crate::{
    date::Day,
    error::{Error, Result},
    format::Format,
    tag::Tag,
};

/// An image's id in binary. It sorts in the same order as the id's text.
pub type IdBytes = [u8; 12];

pub const MAX_TERMS: usize = 32;

/// Every clause must hold, and a clause holds when any of its terms does.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query {
    pub clauses: Vec<Vec<Term>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub negated: bool,
    pub predicate: Predicate,
}

/// One condition on an image.
#[derive(Clone, Debug, PartialEq)]
pub enum Predicate {
    Tag(Tag),
    TagStartsWith(String),
    NameContains(String),
    /// The caption, the file name or a tag contains this text. Its accents have been removed.
    Text(String),
    Taken(RangeInclusive<Day>),
    Type(Format),
    Sha256(String),
    Untagged,
    /// `by:me`. It matches nothing until [`Query::resolve_by_me`] replaces it with the caller's id.
    ByMe,
    /// The uploader's name, case-folded.
    ByName(String),
    // The rest cannot be typed. The library builds them.
    ById(String),
    InLink(String),
    /// The image has one of these ids, which must be sorted.
    OneOf(Arc<[IdBytes]>),
    AnyOf(Arc<[Query]>),
}

impl Query {
    pub fn tagged(tag: Tag) -> Self {
        Self::default().and(Predicate::Tag(tag))
    }

    pub fn and(self, predicate: Predicate) -> Self {
        self.and_all(Self { clauses: vec![vec![Term { negated: false, predicate }]] })
    }

    pub fn and_not(self, predicate: Predicate) -> Self {
        self.and_all(Self { clauses: vec![vec![Term { negated: true, predicate }]] })
    }

    pub fn and_all(mut self, other: Self) -> Self {
        self.clauses.extend(other.clauses);
        self
    }

    /// Replaces `by:me` with the user who has this id.
    pub fn resolve_by_me(self, id: Option<&str>) -> Self {
        self.replacing(|predicate| match (predicate, id) {
            (Predicate::ByMe, Some(id)) => Predicate::ById(id.to_owned()),
            (other, _) => other,
        })
    }

    pub fn replacing(self, replace: impl Fn(Predicate) -> Predicate) -> Self {
        let term = |Term { negated, predicate }| Term { negated, predicate: replace(predicate) };
        Self {
            clauses: self.clauses.into_iter().map(|terms| terms.into_iter().map(term).collect()).collect(),
        }
    }

    /// Whether it names the whole tag, and not in order to leave it out.
    pub fn asks_for(&self, tag: &Tag) -> bool {
        self.clauses
            .iter()
            .flatten()
            .any(|term| !term.negated && matches!(&term.predicate, Predicate::Tag(named) if named == tag))
    }

    /// Tags that an image needs in order to match: the first of each clause that only a tag can satisfy.
    pub fn tags_needed(&self) -> Vec<String> {
        let tag = |term: &Term| match term {
            Term { negated: false, predicate: Predicate::Tag(tag) } => Some(tag.as_str().to_owned()),
            _ => None,
        };
        let choices =
            self.clauses.iter().filter_map(|terms| terms.iter().map(tag).collect::<Option<Vec<_>>>());
        choices.filter_map(|tags| tags.into_iter().next()).collect()
    }

    /// Also requires each of `tags`.
    pub fn with_tags(mut self, tags: impl IntoIterator<Item = Tag>) -> Result<Self> {
        self.clauses.extend(tags.into_iter().flat_map(|tag| Self::tagged(tag).clauses));
        if self.predicates().count() > MAX_TERMS {
            return Err(Error::InvalidQuery(format!("A search can have at most {MAX_TERMS} terms")));
        }
        Ok(self)
    }

    pub fn matches_everything(&self) -> bool {
        self.clauses.is_empty()
    }

    pub fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.clauses.iter().flatten().map(|term| &term.predicate)
    }

    /// Its predicates, including those inside [`Predicate::AnyOf`].
    pub fn all_predicates(&self) -> Vec<&Predicate> {
        let inner = self.predicates().filter_map(|predicate| {
            if let Predicate::AnyOf(queries) = predicate { Some(queries) } else { None }
        });
        inner
            .flat_map(|queries| queries.iter().flat_map(Self::all_predicates))
            .chain(self.predicates())
            .collect()
    }
}

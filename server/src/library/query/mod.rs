//! The search language, in which roles' scopes are written too. `docs/library.md` gives the grammar.

mod parse;
mod to_sql;

pub use self::to_sql::{Edited, Narrowed, tag_starts_with};
use super::{picture::Format, tag::Tag};
use crate::error::{Error, Result};

const MAX_TERMS: usize = 32;

/// Every clause must hold, and a clause holds when any of its terms does.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query {
    clauses: Vec<Vec<Term>>,
}

#[derive(Clone, Debug, PartialEq)]
struct Term {
    negated: bool,
    test: Test,
}

#[derive(Clone, Debug, PartialEq)]
enum Test {
    Tag(Tag),
    TagStartsWith(String),
    NameContains(String),
    Type(Format),
    Sha256(String),
    Untagged,
}

impl Query {
    pub fn parse(text: &str) -> Result<Self> {
        parse::parse(text)
    }

    /// Also requires each of `tags`.
    pub fn with_tags(mut self, tags: impl IntoIterator<Item = Tag>) -> Result<Self> {
        self.clauses.extend(tags.into_iter().map(|tag| vec![Term { negated: false, test: Test::Tag(tag) }]));
        if self.clauses.iter().flatten().count() > MAX_TERMS {
            return Err(Error::InvalidQuery(format!("A search can have at most {MAX_TERMS} terms")));
        }
        Ok(self)
    }

    pub fn matches_everything(&self) -> bool {
        self.clauses.is_empty()
    }

    /// The tag, if it is all that the query asks for.
    pub(super) fn sole_tag(&self) -> Option<&Tag> {
        self.required_tags().next().filter(|_| self.clauses.len() == 1)
    }

    /// The tags that every match has.
    pub(super) fn required_tags(&self) -> impl Iterator<Item = &Tag> {
        self.clauses.iter().filter_map(|terms| required_tag(terms))
    }

    /// Puts the required tags first, lowest `rank` first. What matches stays the same.
    pub(super) fn order_tags_by(&mut self, rank: impl Fn(&Tag) -> i64) {
        self.clauses.sort_by_key(|terms| required_tag(terms).map_or(i64::MAX, &rank));
    }
}

fn required_tag(clause: &[Term]) -> Option<&Tag> {
    match clause {
        [Term { negated: false, test: Test::Tag(tag) }] => Some(tag),
        _ => None,
    }
}

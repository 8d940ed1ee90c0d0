//! A scope: the set of images to which one permission applies.

use std::fmt;

use picket_query::Query;

use crate::{
    error::{Error, Result},
    model::image::ImageRow,
};

/// The images that match any of some queries, one for each role. With no query, there are none.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    queries: Vec<Query>,
    /// As they were written, for telling a caller why they were refused.
    texts: Vec<String>,
}

impl Scope {
    pub(crate) fn parse<'a>(texts: impl IntoIterator<Item = &'a str>) -> Result<Self> {
        let mut texts: Vec<String> = texts.into_iter().map(|text| text.trim().to_owned()).collect();
        if texts.iter().any(String::is_empty) {
            texts = vec![String::new()];
        }
        Ok(Self { queries: texts.iter().map(|text| Query::parse(text)).collect::<Result<_, _>>()?, texts })
    }

    pub(crate) fn of(query: Query) -> Self {
        Self { queries: vec![query], texts: Vec::new() }
    }

    /// Replaces `by:me` with the user who has this id.
    pub(super) fn resolve_by_me(&mut self, id: &str) {
        self.queries = self.queries.drain(..).map(|query| query.resolve_by_me(Some(id))).collect();
    }

    /// Each query, with the text that it was written as.
    pub(super) fn as_written(&self) -> impl Iterator<Item = (&String, &Query)> {
        self.texts.iter().zip(&self.queries)
    }

    pub fn is_nothing(&self) -> bool {
        self.queries.is_empty()
    }

    pub fn is_everything(&self) -> bool {
        self.queries.iter().any(Query::matches_everything)
    }

    /// Whether it is certain, whatever the library holds, that this has every image that `other` has.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        self.is_everything() || other.queries.iter().all(|query| self.queries.contains(query))
    }

    pub fn queries(&self) -> &[Query] {
        &self.queries
    }

    pub(crate) fn contains(&self, image: &ImageRow) -> bool {
        self.queries.iter().any(|query| query.matches(image))
    }

    /// Refuses a change unless one and the same role's query matches the image both before and after it.
    pub(crate) fn check_change(&self, before: &ImageRow, after: &ImageRow) -> Result<()> {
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

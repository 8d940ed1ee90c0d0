//! The searches that suggestions are made from.

use crate::{
    access::Access,
    error::{Error, Result},
    model::image::Area,
    search::{
        Search,
        index::filter::Filter,
        tags::{TagSearch, TagUsage},
    },
};

/// Suggests searches to one caller.
#[derive(Clone, Copy)]
pub struct Suggester<'a> {
    pub search: &'a Search,
    pub access: &'a Access,
}

impl Suggester<'_> {
    /// `None` for a search that cannot be parsed, which finds nothing.
    async fn filter(self, search: &str) -> Result<Option<Filter>> {
        match self.search.parse(self.access, search).await {
            Ok(query) => Filter::searched(self.access, &query).map(Some),
            Err(Error::InvalidQuery(_)) => Ok(None),
            Err(other) => Err(other),
        }
    }

    pub(super) async fn count(self, search: &str) -> Result<u64> {
        let Some(filter) = self.filter(search).await? else { return Ok(0) };
        self.search.index.count(filter).await
    }

    /// The tags that contain `part`, on the images that `search` finds.
    pub(super) async fn tags(self, search: &str, part: &str, limit: u32) -> Result<Vec<TagUsage>> {
        let Some(filter) = self.filter(search).await? else { return Ok(Vec::new()) };
        let wanted = TagSearch { part: part.to_owned(), limit: Some(limit), ..Default::default() };
        self.search.index.search(filter, move |found| wanted.run(&found)).await
    }

    /// Most used first. `is_wanted` is asked of each tag's name without accents.
    pub(super) async fn tags_where(
        self,
        is_wanted: impl Fn(&str) -> bool + Send + 'static,
    ) -> Result<Vec<String>> {
        let filter = Filter::visible(self.access, Area::Gallery);
        let names = |tags: Vec<(&str, u64)>| tags.into_iter().map(|(name, _)| name.to_owned()).collect();
        self.search.index.search(filter, move |found| names(found.tags("", is_wanted))).await
    }
}

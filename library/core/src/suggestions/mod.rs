//! From what someone remembers to a search that finds it. The grammar stays strict: this only writes in it.
//! All that it says comes from the caller's own searches, so it tells of no image that is hidden from them.

mod completing;
mod reading;
mod typed;

use super::{
    Library,
    access::{Access, Shelf},
    index::Filter,
    tag_list::{Counted, TagSearch},
};
use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub struct Finder<'a> {
    pub library: &'a Library,
    pub access: &'a Access,
}

impl Finder<'_> {
    /// What cannot be read finds nothing.
    async fn filter(self, search: &str) -> Result<Option<Filter>> {
        match self.library.read_search(self.access, search).await {
            Ok(query) => Filter::searched(self.access, &query).map(Some),
            Err(Error::InvalidQuery(_)) => Ok(None),
            Err(other) => Err(other),
        }
    }

    async fn count(self, search: &str) -> Result<u64> {
        let Some(filter) = self.filter(search).await? else { return Ok(0) };
        self.library.count(filter).await
    }

    /// Those that hold `part`, on the images that `search` finds.
    async fn tags(self, search: &str, part: &str, limit: u32) -> Result<Vec<Counted>> {
        let Some(filter) = self.filter(search).await? else { return Ok(Vec::new()) };
        let wanted = TagSearch { part: part.to_owned(), limit: Some(limit), ..Default::default() };
        self.library.index.ask(filter, move |found| wanted.run(&found)).await
    }

    /// Most used first. `is_wanted` is asked of each tag's plain spelling.
    async fn tags_where(self, is_wanted: impl Fn(&str) -> bool + Send + 'static) -> Result<Vec<String>> {
        let filter = Filter::seen(self.access, Shelf::Gallery);
        let names = |tags: Vec<(&str, u64)>| tags.into_iter().map(|(name, _)| name.to_owned()).collect();
        self.library.index.ask(filter, move |found| names(found.tags("", is_wanted))).await
    }
}

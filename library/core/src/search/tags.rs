//! Which tags there are, and on how many images.

use super::{
    Library,
    access::{Access, Shelf},
    id::ImageId,
    index::{Filter, Found},
    selection::Selection,
    words::{fold, plain},
};
use crate::error::Result;

#[derive(Default)]
pub struct TagSearch {
    pub prefix: String,
    /// Anywhere in the tag, whatever the accents.
    pub part: String,
    pub limit: Option<u32>,
    pub with_covers: bool,
}

#[derive(Debug, PartialEq)]
pub struct Counted {
    pub name: String,
    pub count: u64,
    pub cover: Option<ImageId>,
}

impl Library {
    /// Most used first, within those that are the part, begin with it, or hold it. A guest learns of none.
    pub async fn tags(&self, access: &Access, search: TagSearch) -> Result<Vec<Counted>> {
        if access.guest.is_some() {
            return Ok(Vec::new());
        }
        self.index.ask(Filter::seen(access, Shelf::Gallery), move |found| search.run(&found)).await
    }

    /// Of those in the selection that the caller can see.
    pub async fn tags_of(&self, access: &Access, images: &Selection) -> Result<Vec<Counted>> {
        let filter = Filter::searched(access, &images.as_query()?)?;
        self.index.ask(filter, |found| TagSearch::default().run(&found)).await
    }
}

impl TagSearch {
    pub(super) fn run(&self, found: &Found) -> Vec<Counted> {
        let part = plain(&self.part);
        let mut tags = found.tags(&fold(&self.prefix), |name| name.contains(&part));
        if !part.is_empty() {
            tags.sort_by_cached_key(|(name, _)| {
                let name = plain(name);
                (name != part, !name.starts_with(&part))
            });
        }
        let counted = |(name, count): (&str, u64)| Counted {
            name: name.to_owned(),
            count,
            cover: self.with_covers.then(|| found.cover_of(name)).flatten().map(ImageId::from_bytes),
        };
        tags.into_iter().take(self.limit.map_or(usize::MAX, |limit| limit as usize)).map(counted).collect()
    }
}

//! Which tags there are, and on how many images.

use picket_query::{fold, fold_accents};

use super::index::matches::Matches;
use crate::model::id::ImageId;

#[derive(Default)]
pub struct TagSearch {
    pub prefix: String,
    /// Anywhere in the tag, whatever the accents.
    pub part: String,
    pub limit: Option<u32>,
    pub with_covers: bool,
}

#[derive(Debug, PartialEq)]
pub struct TagUsage {
    pub name: String,
    pub count: u64,
    pub cover: Option<ImageId>,
}

impl TagSearch {
    /// The tags that equal the part come first, then those that begin with it, then the rest. Within each, the most used.
    pub(crate) fn run(&self, found: &Matches) -> Vec<TagUsage> {
        let part = fold_accents(&self.part);
        let mut tags = found.tags(&fold(&self.prefix), |name| name.contains(&part));
        if !part.is_empty() {
            tags.sort_by_cached_key(|(name, _)| {
                let name = fold_accents(name);
                (name != part, !name.starts_with(&part))
            });
        }
        let counted = |(name, count): (&str, u64)| TagUsage {
            name: name.to_owned(),
            count,
            cover: self.with_covers.then(|| found.cover_of(name)).flatten().map(ImageId::from_bytes),
        };
        tags.into_iter().take(self.limit.map_or(usize::MAX, |limit| limit as usize)).map(counted).collect()
    }
}

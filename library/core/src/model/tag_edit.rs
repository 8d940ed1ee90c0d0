//! A change to an image's tags.

use std::collections::BTreeSet;

use picket_query::Tag;

#[derive(Clone)]
pub enum TagEdit {
    Replace(BTreeSet<Tag>),
    /// A tag in both sets is added.
    Adjust {
        add: BTreeSet<Tag>,
        remove: BTreeSet<Tag>,
    },
}

impl TagEdit {
    pub fn adding(add: BTreeSet<Tag>) -> Self {
        Self::Adjust { add, remove: BTreeSet::new() }
    }

    /// The sorted tags of an image that had `tags` before this edit.
    pub(crate) fn applied_to(&self, tags: &[String]) -> Vec<String> {
        let stays = |tag: &&str| matches!(self, Self::Adjust { remove, .. } if !remove.contains(*tag));
        let kept = tags.iter().map(String::as_str).filter(stays);
        BTreeSet::from_iter(kept.chain(self.added().iter().map(Tag::as_str)))
            .into_iter()
            .map(String::from)
            .collect()
    }

    pub(crate) fn added(&self) -> &BTreeSet<Tag> {
        let (Self::Replace(add) | Self::Adjust { add, .. }) = self;
        add
    }
}

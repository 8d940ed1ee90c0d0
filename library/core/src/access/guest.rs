//! Which images a share link shows, and what its guests may not do.

use std::collections::BTreeSet;

use picket_query::{Predicate, Query, Tag};

use super::scope::Scope;
use crate::{
    error::{Error, Result},
    model::{image::ImageRow, link::Link},
};

impl Link {
    /// The query for the images that its guests see. `shareable` is what its maker may edit now.
    pub(crate) fn visible_images(&self, shareable: &Scope) -> Result<Query> {
        let (search, bounds) = self.search_and_bounds(shareable)?;
        // A link that is not live keeps a picture whose tags are renamed, but not one that is hidden.
        Ok(if self.settings.is_live {
            search.and_all(bounds)
        } else {
            bounds.and(Predicate::InLink(self.id.clone()))
        })
    }

    /// The bounds are what the maker may share, without `private` unless the search names it.
    pub(crate) fn search_and_bounds(&self, shareable: &Scope) -> Result<(Query, Query)> {
        let search = self.settings.search.as_deref().map(Query::parse).transpose()?;
        let mut bounds = Query::default().and(Predicate::AnyOf(shareable.queries().into()));
        if search.as_ref().is_some_and(|search| !search.asks_for(&Tag::private())) {
            bounds = bounds.and_not(Predicate::Tag(Tag::private()));
        }
        Ok((search.unwrap_or_default().resolve_by_me(Some(&self.settings.maker.id)), bounds))
    }

    /// Refuses an upload of `bytes` that would exceed the link's limits.
    pub(crate) fn check_room(&self, bytes: u64) -> Result<()> {
        let settings = &self.settings;
        if self.uploads < settings.max_uploads.into()
            && self.uploaded_bytes + bytes <= settings.max_upload_bytes
        {
            return Ok(());
        }
        Err(Error::TooLarge(
            "This link has no room for more. Whoever sent it to you can raise its limits".into(),
        ))
    }
}

/// The limits on someone who came by a share link.
#[derive(Debug)]
pub struct GuestLimits {
    pub link: Link,
    /// What the link's maker may read, which decides whether they already have a guest's upload.
    pub maker_reads: Scope,
}

impl GuestLimits {
    pub fn check_download(&self) -> Result<()> {
        if self.link.settings.allows_download {
            Ok(())
        } else {
            Err(Error::Forbidden("This link allows no downloads".into()))
        }
    }

    /// The outcome is the same whatever the library holds, so that a refusal reveals nothing.
    pub fn check_search(&self, query: &Query) -> Result<()> {
        let is_allowed = |predicate: &Predicate| match predicate {
            Predicate::Taken(_) | Predicate::Type(_) => true,
            Predicate::NameContains(_) => self.link.settings.allows_download,
            _ => false,
        };
        if query.predicates().all(is_allowed) {
            Ok(())
        } else {
            Err(Error::Forbidden("A guest cannot search by that".into()))
        }
    }

    pub fn conceal(&self, image: &mut ImageRow) {
        (image.tags, image.meta.sha256) = Default::default();
        if !self.link.settings.allows_download {
            // Only the full-size file is animated, and this guest cannot have it.
            (image.meta.filename, image.meta.shape.animated) = ("Picture".into(), false);
        }
    }

    /// The tags that an upload of `bytes` gets, or a refusal if the link cannot take it.
    pub fn tags_of_upload(&self, upload_scope: &Scope, bytes: u64) -> Result<BTreeSet<Tag>> {
        let tags = self.link.settings.tags_of_uploads()?.filter(|_| !upload_scope.is_nothing());
        let tags = tags.ok_or_else(|| Error::Forbidden("This link takes no pictures".into()))?;
        self.link.check_room(bytes).map(|()| tags)
    }
}

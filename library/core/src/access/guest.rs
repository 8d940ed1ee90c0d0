//! What a link lets its guests do. It is never more than its maker may, at that moment.

use std::{collections::BTreeSet, sync::Arc};

use picket_api::auth::Secret;
use sqlx::AnyConnection;

use super::{
    access::{Access, Scope, Shelf},
    link::{Link, no_such_link},
    person::Person,
    query::{Query, Test},
    record::Stored,
    sql::Sql,
    tag::Tag,
};
use crate::error::{Error, Result};

#[derive(Debug)]
pub struct Guest {
    link: Link,
    maker: Access,
}

impl Link {
    pub fn access(&self, maker: &Access) -> Result<Access> {
        Ok(Access {
            read: Scope::of(self.shows(maker)?),
            upload: if self.terms.upload_tags.is_empty() { Scope::default() } else { maker.upload.clone() },
            guest: Some(Arc::new(Guest { link: self.clone(), maker: maker.clone() })),
            ..Access::default()
        })
    }

    /// The query for the images that its guests see.
    pub(super) fn shows(&self, maker: &Access) -> Result<Query> {
        let (search, bounds) = self.search_and_bounds(maker)?;
        // A frozen link keeps a picture whose tags are renamed, but not one that is hidden.
        Ok(if self.terms.is_live {
            search.and_all(bounds)
        } else {
            bounds.and(Test::InLink(self.id.clone()))
        })
    }

    /// The bounds are what the maker may share, without `private` unless a search names it.
    pub(super) fn search_and_bounds(&self, maker: &Access) -> Result<(Query, Query)> {
        let search = self.terms.search.as_deref().map(Query::parse).transpose()?;
        let mut bounds = Query::default().and(Test::AnyOf(maker.edit.queries().into()));
        if search.as_ref().is_some_and(|search| !search.asks_for(&Tag::private())) {
            bounds = bounds.and_not(Test::Tag(Tag::private()));
        }
        Ok((search.unwrap_or_default().asked_by(Some(&self.terms.maker.id)), bounds))
    }
}

impl Guest {
    pub fn may_download(&self) -> Result<()> {
        if self.link.terms.allows_download {
            Ok(())
        } else {
            Err(Error::Forbidden("This link allows no downloads".into()))
        }
    }

    /// The same whatever the library holds, so that a refusal tells nothing.
    pub fn check_search(&self, query: &Query) -> Result<()> {
        let is_allowed = |test: &Test| match test {
            Test::Taken(_) | Test::Type(_) => true,
            Test::NameContains(_) => self.link.terms.allows_download,
            _ => false,
        };
        if query.tests().all(is_allowed) {
            Ok(())
        } else {
            Err(Error::Forbidden("A guest cannot search by that".into()))
        }
    }

    pub fn conceal(&self, image: &mut Stored) {
        (image.tags, image.facts.sha256) = Default::default();
        if !self.link.terms.allows_download {
            // What moves is the full-size file.
            (image.facts.filename, image.facts.shape.animated) = ("Picture".into(), false);
        }
    }

    pub fn uploader(&self) -> &Person {
        &self.link.terms.maker
    }

    /// The password's hash, and whether it allows downloads.
    pub fn keys(&self) -> (Option<Secret>, bool) {
        (self.link.terms.password_hash.clone(), self.link.terms.allows_download)
    }

    /// Also refuses early what [`Self::admit`] would.
    pub fn tags_of_upload(&self, bytes: u64) -> Result<BTreeSet<Tag>> {
        let tags = self.link.terms.tags_of_uploads()?.filter(|_| !self.maker.upload.is_nothing());
        let tags = tags.ok_or_else(|| Error::Forbidden("This link takes no pictures".into()))?;
        has_room(&self.link, bytes).map(|()| tags)
    }

    /// Counts an upload that takes `bytes` against the link's limits, and tells whether to keep it.
    /// One that the maker has already is dropped, unless the guest could notice that it does not appear.
    pub async fn admit(
        &self,
        change: &mut AnyConnection,
        access: &Access,
        image: &Stored,
        bytes: u64,
    ) -> Result<bool> {
        let now =
            Some(Link::load(change, &self.link.id).await?).filter(Link::is_open).ok_or_else(no_such_link)?;
        has_room(&now, bytes)?;
        if !access.upload.holds(image) {
            return Err(Error::Forbidden("This link does not take this picture".into()));
        }
        let sql = Sql::new("UPDATE links SET uploads = uploads + 1, uploaded_bytes = uploaded_bytes + ");
        sql.bind(bytes.cast_signed()).then(" WHERE id = ").bind(now.id.as_str()).execute(change).await?;
        if access.read.holds(image) || !image.is_private() {
            return Ok(true);
        }
        let twins = Stored::with_hash(change, &image.facts.sha256).await?;
        Ok(!twins.iter().any(|twin| self.maker.sees_on(Shelf::Gallery, twin)))
    }
}

fn has_room(link: &Link, bytes: u64) -> Result<()> {
    let terms = &link.terms;
    if link.uploads < terms.max_uploads.into() && link.uploaded_bytes + bytes <= terms.max_upload_bytes {
        return Ok(());
    }
    Err(Error::TooLarge("This link has no room for more. Whoever sent it to you can raise its limits".into()))
}

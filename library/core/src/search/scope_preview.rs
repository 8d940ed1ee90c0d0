//! How much someone would see with other scopes.

use picket_api::library::{Reach, ScopeChange};

use super::{
    Library,
    access::{Access, Scope, Shelf},
    index::Filter,
    query::Query,
    tag::Tag,
};
use crate::error::{Error, Result};

/// Far more roles than anyone holds.
const MAX_SCOPES: usize = 100;

impl Library {
    /// Counts among the caller's own images, so that it tells nothing of any other.
    pub async fn reach(&self, access: &Access, change: &ScopeChange) -> Result<Reach> {
        let scope = |texts: &[String]| match texts.len() {
            0..=MAX_SCOPES => Scope::parse(texts.iter().map(String::as_str)),
            _ => Err(Error::InvalidRequest(format!("Give at most {MAX_SCOPES} scopes"))),
        };
        let (before, after) = (scope(&change.before)?, scope(&change.after)?);
        let seen = Filter::seen(access, Shelf::Gallery);
        let (before, after) = (before.queries(), seen.clone().and_any(after.queries()));
        let count = self.count(after.clone()).await?;
        let kept = self.count(after.clone().and_any(before)).await?;
        Ok(Reach {
            count,
            private: self.count(after.and(&Query::tagged(Tag::private()))).await?,
            // The library may change between the counts.
            gained: count.saturating_sub(kept),
            lost: self.count(seen.and_any(before)).await?.saturating_sub(kept),
            complete: access.read.is_everything(),
        })
    }
}

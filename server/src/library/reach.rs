//! How much someone would see with other scopes.

use picket_api::library::{Reach, ScopeChange};

use super::{
    Library,
    access::{Access, Scope, Shelf},
    query::Query,
    sql::Sql,
    tag::PRIVATE,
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
        let sql = Sql::new("SELECT ")
            .flag(&before)
            .then(", ")
            .flag(&after)
            .then(", ")
            .flag(&Query::parse(PRIVATE)?);
        let sql = sql.then(", COUNT(*) FROM images WHERE ").condition(&Shelf::Gallery(access));
        let groups: Vec<(i64, i64, i64, i64)> =
            sql.then(" GROUP BY 1, 2, 3").rows(&mut *self.reader().await?).await?;
        let count = |is_wanted: fn(bool, bool, bool) -> bool| {
            let wanted = groups
                .iter()
                .filter(|(before, after, private, _)| is_wanted(*before == 1, *after == 1, *private == 1));
            wanted.map(|(.., count)| count.unsigned_abs()).sum()
        };
        Ok(Reach {
            count: count(|_, after, _| after),
            private: count(|_, after, private| after && private),
            gained: count(|before, after, _| after && !before),
            lost: count(|before, after, _| before && !after),
            complete: access.read.is_written_as(""),
        })
    }
}

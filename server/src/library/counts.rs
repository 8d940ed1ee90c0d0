//! Totals and tag counts.
//!
//! Counting means visiting every match, so the counts that most requests want are kept ready, in `image_counts`.
//! Whatever changes images calls [`take_out`] before and [`put_in`] after. Other counts are worked out when asked for.

use picket_api::library::TagCount;
use sqlx::AnyConnection;

use super::{
    Library,
    access::{Access, Shelf},
    query::{Narrowed, Query, tag_starts_with},
    sql::Sql,
    tag::{Tag, fold},
};
use crate::error::Result;

const EVERYTHING: &str = "";
/// Those of the built-in roles. Adding one takes a migration that fills in its counts.
const KEPT_SCOPES: [&str; 2] = [EVERYTHING, "-private"];
/// Stands in `image_counts` for all images, whatever their tags.
const ANY_TAG: &str = "";

impl Library {
    /// Most used first.
    pub async fn tags(&self, access: &Access, prefix: &str, limit: Option<u32>) -> Result<Vec<TagCount>> {
        let prefix = fold(prefix);
        if prefix.contains(char::is_control) {
            return Ok(Vec::new());
        }
        let sql = match kept_scope(access) {
            Some(scope) => {
                let sql = Sql::new("SELECT tag, images FROM image_counts WHERE scope = ").bind(scope);
                tag_starts_with(sql.then(" AND tag <> ").bind(ANY_TAG).then(" AND "), &prefix)
            }
            None => {
                let sql = Sql::new("SELECT tag, COUNT(*) FROM image_tags JOIN images ON seq = image WHERE ");
                tag_starts_with(sql, &prefix).and(&Shelf::Gallery(access)).then(" GROUP BY tag")
            }
        };
        let sql = sql.then(" ORDER BY 2 DESC, tag LIMIT ").bind(limit.map_or(i64::MAX, i64::from));
        let counts: Vec<(String, i64)> = sql.rows(&mut *self.reader().await?).await?;
        Ok(counts.into_iter().map(|(name, count)| TagCount { name, count: count.unsigned_abs() }).collect())
    }
}

/// A statement that gives the number of matches, or perhaps no row if there are none.
pub fn total(shelf: &Shelf<'_>, query: &Query) -> Sql {
    let tag = if query.matches_everything() { Some(ANY_TAG) } else { query.sole_tag().map(Tag::as_str) };
    if let (Shelf::Gallery(access), Some(tag)) = (shelf, tag)
        && let Some(scope) = kept_scope(access)
    {
        return Sql::new("SELECT images FROM image_counts WHERE scope = ")
            .bind(scope)
            .then(" AND tag = ")
            .bind(tag);
    }
    Sql::new("SELECT COUNT(*) FROM images WHERE ").condition(shelf).and(&Narrowed(query))
}

/// The same query with its rarest tag first, which is where [`Narrowed`] starts from.
pub async fn rarest_first(db: &mut AnyConnection, query: &Query) -> Result<Query> {
    let mut query = query.clone();
    if query.required_tags().count() > 1 {
        let sql = Sql::new("SELECT tag, images FROM image_counts WHERE scope = ").bind(EVERYTHING);
        let counts: Vec<(String, i64)> =
            sql.then(" AND tag IN ").list(query.required_tags()).rows(db).await?;
        query.order_tags_by(|tag| {
            counts.iter().find(|(name, _)| name == tag.as_str()).map_or(0, |found| found.1)
        });
    }
    Ok(query)
}

pub async fn take_out(db: &mut AnyConnection, images: &[i64]) -> Result<()> {
    adjust(db, Some(images), -1).await
}

pub async fn put_in(db: &mut AnyConnection, images: &[i64]) -> Result<()> {
    adjust(db, Some(images), 1).await?;
    Sql::new("DELETE FROM image_counts WHERE images = 0").execute(db).await.map(drop)
}

/// For a library that was empty. PostgreSQL slows with each update of a row within one transaction,
/// so counting many images a few at a time would take quadratic time.
pub async fn put_in_all(db: &mut AnyConnection) -> Result<()> {
    adjust(db, None, 1).await
}

async fn adjust(db: &mut AnyConnection, only: Option<&[i64]>, sign: i64) -> Result<()> {
    for scope in KEPT_SCOPES {
        let sql = Sql::new("WITH counted AS (SELECT seq FROM images WHERE deleted_at IS NULL");
        only.iter()
            .fold(sql, |sql, images| sql.then(" AND seq IN ").list(*images))
            .and(&Query::parse(scope)?)
            .then("), tags AS (SELECT tag FROM counted JOIN image_tags ON image = seq UNION ALL SELECT ")
            .bind(ANY_TAG)
            .then(" FROM counted) INSERT INTO image_counts (scope, tag, images) SELECT ")
            .bind(scope)
            .then(", tag, COUNT(*) * ")
            .bind(sign)
            .then(" FROM tags GROUP BY tag")
            .then(" ON CONFLICT (scope, tag) DO UPDATE SET images = image_counts.images + excluded.images")
            .execute(db)
            .await?;
    }
    Ok(())
}

fn kept_scope(access: &Access) -> Option<&'static str> {
    KEPT_SCOPES.into_iter().find(|scope| access.read.is_written_as(scope))
}

//! A query as a condition on a row of `images`.

use super::{Query, Term, Test};
use crate::library::sql::{Condition, Sql};

impl Condition for Query {
    fn write(&self, sql: Sql) -> Sql {
        if self.matches_everything() {
            return sql.then("TRUE");
        }
        sql.joined(&self.clauses, " AND ", |sql, terms| {
            sql.then("(").joined(terms, " OR ", write_term).then(")")
        })
    }
}

/// The same condition, written so that the database starts from the images that carry one of the
/// query's tags, and does not try every image in turn. It suits work on all the matches, such as counting.
pub struct Narrowed<'a>(pub &'a Query);

impl Condition for Narrowed<'_> {
    fn write(&self, sql: Sql) -> Sql {
        let is_about_tags = |term: &Term| matches!(term.test, Test::Tag(_) | Test::TagStartsWith(_));
        let (mut about_tags, others): (Vec<_>, _) =
            self.0.clauses.iter().cloned().partition(|terms| terms.iter().all(is_about_tags));
        let Some(index) = about_tags.iter().position(|terms| terms.iter().all(|term| !term.negated)) else {
            return self.0.write(sql);
        };
        // The other tags are tried within, so that only an image that has them all is looked up.
        sql.then("seq IN (SELECT seq FROM (SELECT image AS seq FROM image_tags WHERE ")
            .joined(&about_tags.remove(index), " OR ", |sql, term| write_comparison(sql, &term.test))
            .then(") AS tagged WHERE ")
            .condition(&Query { clauses: about_tags })
            .then(")")
            .and(&Query { clauses: others })
    }
}

fn write_term(sql: Sql, term: &Term) -> Sql {
    let sql = sql.then(if term.negated { "NOT (" } else { "(" });
    let sql = match &term.test {
        Test::Tag(_) | Test::TagStartsWith(_) => {
            let sql = sql.then("EXISTS (SELECT 1 FROM image_tags WHERE image = seq AND ");
            write_comparison(sql, &term.test).then(")")
        }
        test => write_comparison(sql, test),
    };
    sql.then(")")
}

/// A test of tags compares a row of `image_tags`, and any other a row of `images`.
fn write_comparison(sql: Sql, test: &Test) -> Sql {
    match test {
        Test::Tag(tag) => sql.then("tag = ").bind(tag),
        Test::TagStartsWith(prefix) => tag_starts_with(sql, prefix),
        Test::NameContains(part) => {
            let literal = part.replace('!', "!!").replace('%', "!%").replace('_', "!_");
            sql.then("folded_name LIKE ").bind(format!("%{literal}%").as_str()).then(" ESCAPE '!'")
        }
        Test::Type(format) => sql.then("mime_type = ").bind(format.mime_type()),
        Test::Sha256(hash) => sql.then("sha256 = ").bind(hash.as_str()),
        Test::Untagged => sql.then("NOT EXISTS (SELECT 1 FROM image_tags WHERE image = seq)"),
    }
}

/// Written as a range, which either database can take from an index.
pub fn tag_starts_with(sql: Sql, prefix: &str) -> Sql {
    let last = format!("{prefix}{}", char::MAX);
    sql.then("tag BETWEEN ").bind(prefix).then(" AND ").bind(last.as_str())
}

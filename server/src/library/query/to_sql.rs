//! A query as a condition on a row of `images`.

use std::collections::BTreeSet;

use super::{Query, Term, Test};
use crate::library::{
    sql::{Condition, Sql},
    tag::Tag,
};

/// It lacks the comparison, and the closing bracket.
const HAS_TAG: &str = "EXISTS (SELECT 1 FROM image_tags WHERE image = seq AND ";

impl Condition for Query {
    fn write(&self, sql: Sql) -> Sql {
        write_clauses(sql, self, write_test)
    }
}

/// The query as it would match once `add` were on an image and `remove` off it. A tag in both is added.
pub struct Edited<'a> {
    pub query: &'a Query,
    pub add: &'a BTreeSet<Tag>,
    pub remove: &'a BTreeSet<Tag>,
}

impl Condition for Edited<'_> {
    fn write(&self, sql: Sql) -> Sql {
        write_clauses(sql, self.query, |sql, test| match test {
            Test::Tag(_) | Test::TagStartsWith(_) => self.write_has_tag(sql, test),
            Test::Untagged => self.write_has_tag(sql.then("NOT "), &Test::TagStartsWith(String::new())),
            test => write_test(sql, test),
        })
    }
}

impl Edited<'_> {
    fn write_has_tag(&self, sql: Sql, test: &Test) -> Sql {
        let passes = |added: &Tag| match test {
            Test::Tag(tag) => added == tag,
            Test::TagStartsWith(prefix) => added.as_str().starts_with(prefix),
            _ => false,
        };
        if self.add.iter().any(passes) {
            return sql.then("TRUE");
        }
        let sql = write_comparison(sql.then(HAS_TAG), test);
        if self.remove.is_empty() { sql } else { sql.then(" AND tag NOT IN ").list(self.remove) }.then(")")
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

fn write_clauses(sql: Sql, query: &Query, write_test: impl Fn(Sql, &Test) -> Sql) -> Sql {
    if query.matches_everything() {
        return sql.then("TRUE");
    }
    let write_term = |sql: Sql, term: &Term| {
        write_test(sql.then(if term.negated { "NOT (" } else { "(" }), &term.test).then(")")
    };
    sql.joined(&query.clauses, " AND ", |sql, terms| {
        sql.then("(").joined(terms, " OR ", write_term).then(")")
    })
}

fn write_test(sql: Sql, test: &Test) -> Sql {
    match test {
        Test::Tag(_) | Test::TagStartsWith(_) => write_comparison(sql.then(HAS_TAG), test).then(")"),
        test => write_comparison(sql, test),
    }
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

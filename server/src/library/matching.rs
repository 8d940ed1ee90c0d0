//! A query, tried on one image. This is what decides access; the index does the same for all images at once.

use super::{
    query::{Query, Test},
    record::Stored,
    taken::Day,
    words::{fold, plain},
};

impl Query {
    pub(super) fn matches(&self, image: &Stored) -> bool {
        self.clauses.iter().all(|terms| terms.iter().any(|term| passes(&term.test, image) != term.negated))
    }
}

fn passes(test: &Test, Stored { facts, tags, .. }: &Stored) -> bool {
    match test {
        Test::Tag(wanted) => tags.iter().any(|tag| tag == wanted.as_str()),
        Test::TagStartsWith(prefix) => tags.iter().any(|tag| tag.starts_with(prefix)),
        Test::NameContains(part) => fold(&facts.filename).contains(part),
        Test::Text(part) => {
            let mut texts = tags.iter().chain([&facts.filename]).chain(facts.details.caption.known());
            texts.any(|text| plain(text).contains(part))
        }
        Test::Taken(days) => {
            facts.details.taken_at.known().is_some_and(|taken| days.contains(&Day::at(taken.milliseconds())))
        }
        Test::Type(format) => facts.shape.format == *format,
        Test::Sha256(hash) => facts.sha256 == *hash,
        Test::Untagged => tags.is_empty(),
    }
}

//! A query, tried on one image. This is what decides access; the index does the same for all images at once.

use super::{
    query::{Query, Term, Test},
    record::Stored,
    taken::Day,
    words::{fold, plain},
};

impl Query {
    pub(super) fn matches(&self, image: &Stored) -> bool {
        self.matches_where(|test| passes(test, image))
    }

    /// For a role's scope, when whoever uploaded the image holds the role.
    pub(super) fn matches_for_uploader(&self, image: &Stored) -> bool {
        self.matches_where(|test| {
            if *test == Test::ByMe { image.facts.uploader.is_some() } else { passes(test, image) }
        })
    }

    /// Whether it could match an upload of which only the tags and the uploader are known yet.
    pub(super) fn could_match(&self, upload: &Stored) -> bool {
        let could_hold = |term: &Term| match &term.test {
            Test::Taken(_) | Test::Type(_) | Test::NameContains(_) | Test::Sha256(_) => true,
            Test::Text(_) if !term.negated => true,
            Test::AnyOf(queries) if !term.negated => queries.iter().any(|query| query.could_match(upload)),
            test => passes(test, upload) != term.negated,
        };
        self.clauses.iter().all(|terms| terms.iter().any(could_hold))
    }

    fn matches_where(&self, passes: impl Fn(&Test) -> bool) -> bool {
        self.clauses.iter().all(|terms| terms.iter().any(|term| passes(&term.test) != term.negated))
    }
}

fn passes(test: &Test, image: &Stored) -> bool {
    let Stored { facts, tags, links, .. } = image;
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
        Test::ByMe => false,
        Test::ByName(name) => facts.uploader.as_ref().is_some_and(|uploader| fold(&uploader.name) == *name),
        Test::ById(id) => facts.uploader.as_ref().is_some_and(|uploader| uploader.id == *id),
        Test::InLink(id) => links.contains(id),
        Test::OneOf(ids) => ids.binary_search(&facts.id.to_bytes()).is_ok(),
        Test::AnyOf(queries) => queries.iter().any(|query| query.matches(image)),
    }
}

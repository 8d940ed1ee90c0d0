//! Evaluates a query on one image. This is what decides access; the search index does the same for all images at once.

use crate::{
    date::{Day, TakenAt},
    format::Format,
    normalize::{fold, fold_accents},
    query::{IdBytes, Predicate, Query, Term},
};

/// The parts of an image that a query can ask about.
pub trait Searchable {
    fn id_bytes(&self) -> IdBytes;
    fn filename(&self) -> &str;
    fn format(&self) -> Format;
    fn sha256(&self) -> &str;
    fn tags(&self) -> &[String];
    fn caption(&self) -> Option<&str>;
    fn taken_at(&self) -> Option<TakenAt>;
    /// The uploader's id and name.
    fn uploader(&self) -> Option<(&str, &str)>;
    /// The ids of the share links that list this image.
    fn links(&self) -> &[String];
}

impl Query {
    pub fn matches(&self, image: &dyn Searchable) -> bool {
        self.matches_where(|predicate| predicate.matches(image))
    }

    /// Whether a role's scope matches when the image's uploader holds that role, so that `by:me` is true.
    pub fn matches_for_uploader(&self, image: &dyn Searchable) -> bool {
        self.matches_where(|predicate| match predicate {
            Predicate::ByMe => image.uploader().is_some(),
            other => other.matches(image),
        })
    }

    /// Whether it could match an upload of which only the tags and the uploader are known yet.
    pub fn could_match(&self, upload: &dyn Searchable) -> bool {
        let could_hold = |term: &Term| match &term.predicate {
            Predicate::Taken(_) | Predicate::Type(_) | Predicate::NameContains(_) | Predicate::Sha256(_) => {
                true
            }
            Predicate::Text(_) if !term.negated => true,
            Predicate::AnyOf(queries) if !term.negated => {
                queries.iter().any(|query| query.could_match(upload))
            }
            Predicate::Tag(_)
            | Predicate::TagStartsWith(_)
            | Predicate::Untagged
            | Predicate::Text(_)
            | Predicate::ByMe
            | Predicate::ByName(_)
            | Predicate::ById(_)
            | Predicate::InLink(_)
            | Predicate::OneOf(_)
            | Predicate::AnyOf(_) => term.predicate.matches(upload) != term.negated,
        };
        self.clauses.iter().all(|terms| terms.iter().any(could_hold))
    }

    fn matches_where(&self, is_true: impl Fn(&Predicate) -> bool) -> bool {
        self.clauses.iter().all(|terms| terms.iter().any(|term| is_true(&term.predicate) != term.negated))
    }
}

impl Predicate {
    fn matches(&self, image: &dyn Searchable) -> bool {
        let mut tags = image.tags().iter().map(String::as_str);
        match self {
            Self::Tag(wanted) => tags.any(|tag| tag == wanted.as_str()),
            Self::TagStartsWith(prefix) => tags.any(|tag| tag.starts_with(prefix)),
            Self::NameContains(part) => fold(image.filename()).contains(part),
            Self::Text(part) => {
                let mut texts = tags.chain([image.filename()]).chain(image.caption());
                texts.any(|text| fold_accents(text).contains(part))
            }
            Self::Taken(days) => {
                image.taken_at().is_some_and(|taken| days.contains(&Day::at(taken.milliseconds())))
            }
            Self::Type(format) => image.format() == *format,
            Self::Sha256(hash) => image.sha256() == hash,
            Self::Untagged => image.tags().is_empty(),
            Self::ByMe => false,
            Self::ByName(wanted) => image.uploader().is_some_and(|(_, name)| fold(name) == *wanted),
            Self::ById(wanted) => image.uploader().is_some_and(|(id, _)| id == wanted),
            Self::InLink(id) => image.links().contains(id),
            Self::OneOf(ids) => ids.binary_search(&image.id_bytes()).is_ok(),
            Self::AnyOf(queries) => queries.iter().any(|query| query.matches(image)),
        }
    }
}

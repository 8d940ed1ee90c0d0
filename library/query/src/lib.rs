//! Tags, and the search language in which searches and roles' scopes are written. There is no I/O in this crate.
//! `docs/library.md` gives the grammar.
//!
//! To add a search filter, add a [`Predicate`] and read it in `parse.rs`. The compiler then points to each place that
//! evaluates one: `matching.rs` here, and `search/index/filter.rs` and `edit/operation.rs` in `picket-library`. Guests
//! cannot use it until `access/guest.rs` there allows it. Describe it in `docs/library.md` and `app/src/shell/help.rs`,
//! and add it to the model in `library/core/src/tests/model.rs`, against which the index is tested.

mod date;
mod error;
mod format;
mod matching;
mod normalize;
mod parse;
mod query;
mod tag;
#[cfg(test)]
mod tests;

pub use self::{
    date::{Day, TakenAt},
    error::{Error, Result},
    format::Format,
    matching::Searchable,
    normalize::{fold, fold_accents},
    parse::{begins_with_keyword, quote_new_keywords, rename_tag},
    query::{IdBytes, MAX_TERMS, Predicate, Query, Term},
    tag::{MAX_TAGS_PER_IMAGE, PRIVATE, Tag, too_many_tags},
};

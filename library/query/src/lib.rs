//! Tags, and the search language in which searches and roles' scopes are written. There is no I/O in this crate.
//! `docs/library.md` gives the grammar.
//!
//! To add a search filter, add a [`Predicate`], read it in `parse.rs`, and evaluate it in `matching.rs`. The compiler
//! then points to `search/index/filter.rs` in `picket-library`, which evaluates it for all images at once.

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

//! Turns what someone remembers into a search that finds it. The grammar stays strict, and this only writes in it.
//! Every suggestion comes from the caller's own searches, so none reveals an image that is hidden from them.

mod completions;
mod nearest;
pub mod suggester;
mod words;

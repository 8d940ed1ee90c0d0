//! Searching, suggestions, the timeline and the first rows.

mod first_rows;
mod search;
mod suggestions;
mod timeline;

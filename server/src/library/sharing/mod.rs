//! What the library does with share links. `guest` says what one lets its holder do.

mod making;
mod preview;
mod saved;
mod store;
mod viewers;

pub use self::saved::{SavedLink, all_links, restore_links};

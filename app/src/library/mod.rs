//! The app's state. It is kept above the pages, so that it survives navigation, including a visit to the login page.

mod changes;
mod context;
mod drafts;
mod layout;
mod listing;
mod rendition;
mod syntax;
mod uploads;

pub use context::{Library, image_path, provide_library, tag_path, use_library};
pub use layout::{Item, Layout, TileRect};
pub use listing::{Listing, Reveal, Selected, Source};
pub use rendition::{display_url, tile_url};
pub use syntax::{Syntax, join_tags, split_tags};
pub use uploads::{Job, Status};

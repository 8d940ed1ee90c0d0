//! A listing holds the pictures that the grid or the viewer shows. It is one contiguous range of a search's results,
//! which can begin anywhere in them and grows at either end.

mod loading;
mod selected;
mod selection;
mod state;

pub use selected::Selected;
pub use state::{Listing, Reveal, Source};

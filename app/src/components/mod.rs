//! Parts that several pages use. The plain controls are those that the sign-in pages have too.

mod grid;
mod retag_form;
mod tag_input;
mod tile;

pub use grid::{Grid, SelectionBar};
pub use picket_base_ui::components::*;
pub use retag_form::RetagForm;
pub use tag_input::{TagField, TagInput};

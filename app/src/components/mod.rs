//! Parts that several pages use. The plain controls are those that the sign-in pages have too.

mod bulk_edit_form;
mod caption_field;
mod grid;
mod selection_bar;
mod suggestions;
mod tag_input;

pub use bulk_edit_form::BulkEditForm;
pub use caption_field::CaptionField;
pub use grid::{DensityButton, Grid};
pub use picket_base_ui::components::*;
pub use selection_bar::SelectionBar;
pub use suggestions::Hints;
pub use tag_input::{TagField, TagInput};

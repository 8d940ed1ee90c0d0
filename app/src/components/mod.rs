//! Components that several pages use. The basic controls are re-exported from `picket-base-ui`.

mod bulk_edit_form;
mod caption_field;
mod grid;
mod selection_bar;
mod tag_input;

pub use bulk_edit_form::BulkEditForm;
pub use caption_field::CaptionField;
pub use grid::{DensityButton, Grid};
pub use picket_base_ui::components::*;
pub use selection_bar::SelectionBar;
pub use tag_input::{SuggestionSource, TagField, TagInput};

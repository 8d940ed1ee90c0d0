//! Parts that several pages use. The plain controls are those that the sign-in pages have too.

mod bulk_edit_form;
mod caption_field;
mod grid;
mod tag_input;
mod tile;

pub use bulk_edit_form::BulkEditForm;
pub use caption_field::CaptionField;
pub use grid::{Grid, SelectionBar};
pub use picket_base_ui::components::*;
pub use tag_input::{TagField, TagInput};

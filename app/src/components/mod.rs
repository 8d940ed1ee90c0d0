//! Parts that several pages use.

mod button;
mod choice;
mod dialog;
mod field;
mod form;
mod grid;
mod icon;
mod page;
mod retag_form;
mod status;
mod tag_input;
mod tile;
mod toast;

pub use button::{Button, LinkButton, Look};
pub use choice::{Checkbox, Choices, ExplainedChoices, Select};
pub use dialog::Dialog;
pub use field::{Field, NewPasswordField, PasswordField};
pub use form::{Alert, Form, Submission};
pub use grid::{Grid, SelectionBar};
pub use icon::Icon;
pub use page::{Card, Page, set_title};
pub use retag_form::RetagForm;
pub use status::{Failed, Loaded, Loading, Notice};
pub use tag_input::{TagField, TagInput};
pub use toast::{ToastList, Toasts, provide_toasts, use_toasts};

/// For tying a label or a description to its control.
fn unique_id(prefix: &str) -> String {
    use std::sync::atomic::{AtomicU32, Ordering};
    static NEXT: AtomicU32 = AtomicU32::new(0);
    format!("{prefix}-{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

//! Buttons, fields, forms, dialogs and messages.

mod button;
mod choice;
mod conflict;
mod copy_button;
mod dialog;
mod facts;
mod field;
mod form;
mod icon;
mod page;
mod status;
mod toast;

pub use button::{Button, LinkButton, Look};
pub use choice::{Checkbox, Choices, Select};
pub use conflict::ConflictNotice;
pub use copy_button::CopyButton;
pub use dialog::Dialog;
pub use facts::Facts;
pub use field::{Field, PasswordField};
pub use form::{Alert, Failure, Form, Submission};
pub use icon::Icon;
pub use page::{Card, Page, SiteName, set_title};
pub use status::{Failed, Loaded, Loading, Notice};
pub use toast::{ToastList, Toasts, provide_toasts, use_toasts};

/// For tying a label or a description to its control.
fn unique_id(prefix: &str) -> String {
    use std::sync::atomic::{AtomicU32, Ordering};
    static NEXT: AtomicU32 = AtomicU32::new(0);
    format!("{prefix}-{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

//! Buttons, fields, forms, dialogs and messages.

mod button;
mod choice;
mod dialog;
mod field;
mod form;
mod icon;
mod page;
mod status;
mod toast;

pub use button::{Button, CopyButton, LinkButton, Look};
pub use choice::{Checkbox, Choices, Select};
pub use dialog::Dialog;
pub use field::{Field, PasswordField};
pub use form::{Alert, ConflictNotice, Failure, Form, Submission};
pub use icon::Icon;
pub use page::{Card, Facts, Page, SiteName, set_title};
pub use status::{Failed, Loaded, Loading, Notice};
pub use toast::{ToastList, Toasts, provide_toasts, use_toasts};

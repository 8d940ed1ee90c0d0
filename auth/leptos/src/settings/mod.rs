//! The account and admin pages have one shape: cards that list things, and buttons that open a form to
//! change one. After any change the forms close and every list loads again, so no card keeps a copy.

mod audit_log;
mod changes;
mod forms;
mod permissions;
mod shown_once;

pub use audit_log::AuditLog;
pub use changes::{Outcome, SettingsPage, use_changes};
pub use forms::{Change, ChangeForm, Entry, FormButton, change, done};
pub use permissions::PermissionChoice;
pub use shown_once::ShownOnce;

//! The building blocks of the account and admin pages. Both consist of cards that list things, with buttons that
//! open a form. After any change the forms close and every list reloads, so no card keeps its own copy.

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

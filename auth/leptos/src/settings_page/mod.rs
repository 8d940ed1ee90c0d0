//! The building blocks of the account and admin pages. Both consist of cards that list things, with buttons that
//! open a form. After any change the forms close and every list reloads, so no card keeps its own copy.

mod audit_log;
mod changes;
mod forms;

pub use audit_log::AuditLog;
pub use changes::{Outcome, SettingsPage, ShownOnce, use_changes};
pub use forms::{Change, ChangeForm, Entry, FormButton, PermissionChoice, change, done};

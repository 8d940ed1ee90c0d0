//! The account and admin pages have one shape: cards that list things, and buttons that open a form to
//! change one. After any change the forms close and every list loads again, so no card keeps a copy.

mod audit_log;
mod changes;
mod forms;
mod shown_once;

pub use audit_log::AuditLog;
pub use changes::{Outcome, SettingsPage, use_changes};
pub use forms::{Change, ChangeForm, Entry, FormButton, change};
use picket_api::auth::Permission;
pub use shown_once::ShownOnce;

pub fn permission_names(permissions: &[Permission]) -> Vec<String> {
    permissions.iter().map(|permission| permission.name().to_owned()).collect()
}

pub fn permissions_named(names: &[String]) -> Vec<Permission> {
    Permission::ALL
        .into_iter()
        .filter(|permission| names.iter().any(|name| name == permission.name()))
        .collect()
}

//! The callbacks with which an app customizes how the admin page shows roles.

use leptos::prelude::*;
use picket_auth_types::accounts::Role;

/// A pending change of roles, which [`AdminPage`](crate::AdminPage) passes to its `forecast` callback to preview.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoleShift {
    /// The kind of change that the admin is making.
    pub occasion: Occasion,
    /// The roles before the change. For a user, these are their roles, plus `visitor` if visitors are let in. For a
    /// role, it is that one role.
    pub before: Vec<Role>,
    /// The roles as they would be if the form were saved now.
    pub after: Vec<Role>,
}

/// The kind of change in a [`RoleShift`], which corresponds to the form that is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Occasion {
    /// A new user is being invited.
    NewPerson,
    /// A user's roles are being changed.
    ChangedPerson,
    /// A role is being created.
    NewRole,
    /// A role is being changed.
    ChangedRole,
    /// A role is being removed.
    RemovedRole,
}

/// The props of [`AdminPage`](crate::AdminPage), provided as a context.
#[derive(Clone, Copy)]
pub struct Hooks {
    pub describe_role: Option<Callback<Role, String>>,
    pub scope_field: Option<Callback<RwSignal<String>, AnyView>>,
    pub role_presets: StoredValue<Vec<Role>>,
    pub forecast: Option<Callback<Signal<RoleShift>, AnyView>>,
}

pub fn use_hooks() -> Hooks {
    expect_context()
}

#[component]
pub fn ChangePreview(shift: Signal<RoleShift>) -> impl IntoView {
    use_hooks().forecast.map(|forecast| forecast.run(shift))
}

//! Where an app adds its own knowledge of roles to the admin page.

use leptos::prelude::*;
use picket_auth_types::accounts::Role;

/// The roles that something has before a change, and would have after it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RoleShift {
    /// What the admin is doing.
    pub occasion: Occasion,
    /// Those of the person, with `visitor` where that is on; or the one role.
    pub before: Vec<Role>,
    /// The same, as the form stands.
    pub after: Vec<Role>,
}

/// Which of the admin's forms is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Occasion {
    /// Someone is being invited.
    NewPerson,
    /// Someone's roles are being changed.
    ChangedPerson,
    /// A role is being made.
    NewRole,
    /// A role is being changed.
    ChangedRole,
    /// A role is being removed.
    RemovedRole,
}

/// A context.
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
pub fn Forecast(shift: Signal<RoleShift>) -> impl IntoView {
    use_hooks().forecast.map(|forecast| forecast.run(shift))
}

//! The checkboxes with which an admin assigns roles to a user.

use leptos::prelude::*;
use picket_auth_types::{
    App,
    accounts::{Account, Role},
};
use picket_base_ui::{components::Choices, reactive::live};

use super::hooks::{ChangePreview, Occasion, RoleShift, use_hooks};
use crate::context::use_auth;

/// Shows a checkbox for each role. `user` is absent when someone is being invited.
#[component]
pub fn RoleChoice(
    roles: Signal<Vec<Role>>,
    chosen: RwSignal<Vec<String>>,
    #[prop(optional)] user: Option<Account>,
) -> impl IntoView {
    let (auth, hooks) = (use_auth(), use_hooks());
    let occasion = if user.is_some() { Occasion::ChangedPerson } else { Occasion::NewPerson };
    let (held, from_groups) = user.map(|user| (user.roles, user.group_roles)).unwrap_or_default();
    let named = move |names: &[String]| {
        let applies =
            |role: &&Role| names.contains(&role.name) || role.name == App::VISITOR && auth.lets_visitors_in();
        roles.read().iter().filter(applies).cloned().collect()
    };
    let shift = Signal::derive(move || RoleShift {
        occasion,
        before: named(&held),
        after: named(&[chosen.get(), from_groups.clone()].concat()),
    });
    let in_words = move |role: Role| {
        let demand = if role.requires_second_factor { " Needs a second factor." } else { "" };
        let allows = match hooks.describe_role {
            Some(describe) => describe.run(role),
            None if role.permissions.is_empty() => "No permissions.".to_owned(),
            None => format!("Permissions: {}.", role.permissions.join(", ")),
        };
        allows + demand
    };
    let options = move || {
        let roles = roles.get().into_iter().filter(|role| role.name != App::VISITOR);
        roles.map(|role| (role.name.clone(), in_words(role))).collect()
    };
    view! {
        {live(move || view! { <Choices legend="Roles" options=options() chosen /> })}
        <ChangePreview shift />
    }
}

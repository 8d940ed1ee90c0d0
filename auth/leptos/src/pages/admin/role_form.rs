//! The admin's forms for creating, editing and removing a role.

use leptos::prelude::*;
use picket_auth_types::{
    Admin, Permission,
    accounts::{Role, RoleDefinition},
    fill,
};
use picket_base_ui::{
    components::{Button, Checkbox, Field},
    format,
};

use super::{
    current::Current,
    hooks::{Forecast, Occasion, RoleShift, use_hooks},
};
use crate::{
    client::ApiError,
    context::use_auth,
    settings::{ChangeForm, Outcome, PermissionChoice, change, done},
};

/// The value of `ifVersion` for a role that must not exist yet.
const NO_VERSION: &str = "none";

#[component]
pub fn NewRole() -> impl IntoView {
    view! { <RoleForm current=Current::load() /> }
}

#[component]
pub fn EditRole(name: String) -> impl IntoView {
    let current = Current::load();
    current.form(move |now| now.role(&name), move |role| view! { <RoleForm role current /> }.into_any())
}

#[component]
pub fn RemoveRole(name: String) -> impl IntoView {
    let current = Current::load();
    let form = move |role: Role| {
        let (name, seen) = (role.name.clone(), [role.version.clone()]);
        let remove =
            change(move |client| done(current.saving(client.remove_role(&name, &seen)), "Role removed"));
        let shift = RoleShift { occasion: Occasion::RemovedRole, before: vec![role], after: Vec::new() };
        view! {
            <ChangeForm submit="Remove role" change=remove is_dangerous=true>
                <p>"Everyone who has it loses it."</p>
                <Forecast shift=Signal::stored(shift) />
            </ChangeForm>
        }
        .into_any()
    };
    current.form(move |now| now.role(&name), form)
}

/// Edits `role`, or creates a new one if it is absent.
#[component]
fn RoleForm(#[prop(optional)] role: Option<Role>, current: Current) -> impl IntoView {
    let (is_new, before) = (role.is_none(), Vec::from_iter(role.clone()));
    let seen = [role.as_ref().map_or(NO_VERSION.into(), |role| role.version.clone())];
    let options = Vec::from_iter(use_auth().app().permissions.iter().map(|name| (*name).to_owned()));
    let the_least = options.iter().find(|name| *name != Admin.name()).cloned();
    let Role { name, permissions, scope, built_in, requires_second_factor: was_strict, .. } =
        role.unwrap_or_else(|| fill!(Role { permissions: Vec::from_iter(the_least) }));
    let (name, scope, is_strict) = (RwSignal::new(name), RwSignal::new(scope), RwSignal::new(was_strict));
    let chosen = RwSignal::new(permissions);

    let save = change(move |client| {
        let (name, is_strict) = (format::lower_case(name.read().trim()), is_strict.get());
        let definition = fill!(RoleDefinition {
            permissions: chosen.get(),
            scope: scope.get(),
            requires_second_factor: Some(is_strict),
        });
        let namesake = move |name: &str| current.snapshot.try_read_untracked()?.role(name).filter(|_| is_new);
        if namesake(&name).is_some() {
            return Box::pin(async { Err(ApiError::local("There is a role of that name already.")) });
        }
        let call = current.saving(match built_in {
            true => client.require_second_factor(&name, is_strict, &seen),
            false => client.put_role(&name, &definition, &seen),
        });
        Box::pin(async move {
            call.await.map_err(|error| namesake(&name).map_or(error, made_meanwhile))?;
            Ok(Outcome::Done("Role saved"))
        })
    });
    let shift = Signal::derive(move || RoleShift {
        occasion: if is_new { Occasion::NewRole } else { Occasion::ChangedRole },
        before: before.clone(),
        after: vec![fill!(Role { permissions: chosen.get(), scope: scope.get() })],
    });
    let preset = move |role: Role| {
        let label = role.name.clone();
        let take = move || {
            name.set(role.name.clone());
            chosen.set(role.permissions.clone());
            scope.set(role.scope.clone());
        };
        view! { <Button label on_press=take /> }
    };
    let presets = Some(use_hooks().role_presets.get_value()).filter(|presets| is_new && !presets.is_empty());
    view! {
        <ChangeForm submit="Save role" change=save>
            {presets.map(|presets| view! {
                <fieldset class="choices presets">
                    <legend>"Start from"</legend>
                    {presets.into_iter().map(preset).collect_view()}
                </fieldset>
            })}
            {is_new.then(|| view! { <Field label="Name" value=name required=true autofocus=true /> })}
            {(!built_in).then(|| view! {
                {use_hooks().scope_field.map(|field| field.run(scope))}
                <PermissionChoice names=options chosen />
                <Forecast shift />
            })}
            <Checkbox label="Require a second factor" checked=is_strict />
        </ChangeForm>
    }
}

fn made_meanwhile(Role { permissions, scope, .. }: Role) -> ApiError {
    let within = if scope.is_empty() { String::new() } else { format!(" in the scope “{scope}”") };
    let permissions = permissions.join(", ");
    ApiError::local(format!(
        "Someone has just made a role of that name, with {permissions}{within}. Nothing was saved."
    ))
}

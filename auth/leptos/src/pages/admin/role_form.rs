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
    hooks::{ChangePreview, Occasion, RoleShift, use_hooks},
    records::FormRecords,
};
use crate::{
    client::ApiError,
    context::use_auth,
    settings_page::{ChangeForm, Outcome, PermissionChoice, change, done},
};

/// The value of `ifVersion` for a role that must not exist yet.
const NO_VERSION: &str = "none";

#[component]
pub fn NewRole() -> impl IntoView {
    view! { <RoleForm records=FormRecords::load() /> }
}

#[component]
pub fn EditRole(name: String) -> impl IntoView {
    let records = FormRecords::load();
    records.form(move |now| now.role(&name), move |role| view! { <RoleForm role records /> }.into_any())
}

#[component]
pub fn RemoveRole(name: String) -> impl IntoView {
    let records = FormRecords::load();
    let form = move |role: Role| {
        let (name, seen) = (role.name.clone(), [role.version.clone()]);
        let remove =
            change(move |client| done(records.saving(client.remove_role(&name, &seen)), "Role removed"));
        let shift = RoleShift { occasion: Occasion::RemovedRole, before: vec![role], after: Vec::new() };
        view! {
            <ChangeForm submit="Remove role" change=remove is_dangerous=true>
                <p>"Everyone who has it loses it."</p>
                <ChangePreview shift=Signal::stored(shift) />
            </ChangeForm>
        }
        .into_any()
    };
    records.form(move |now| now.role(&name), form)
}

/// Edits `role`, or creates a new one if it is absent.
#[component]
fn RoleForm(#[prop(optional)] role: Option<Role>, records: FormRecords) -> impl IntoView {
    let (is_new, before) = (role.is_none(), Vec::from_iter(role.clone()));
    let seen = [role.as_ref().map_or(NO_VERSION.into(), |role| role.version.clone())];
    let options = Vec::from_iter(use_auth().app().permissions.iter().map(|name| (*name).to_owned()));
    let default_permission = options.iter().find(|name| *name != Admin.name()).cloned();
    let Role { name, permissions, scope, built_in, requires_second_factor: had_second_factor, .. } =
        role.unwrap_or_else(|| fill!(Role { permissions: Vec::from_iter(default_permission) }));
    let (name, scope, needs_second_factor) =
        (RwSignal::new(name), RwSignal::new(scope), RwSignal::new(had_second_factor));
    let chosen = RwSignal::new(permissions);

    let save = change(move |client| {
        let (name, needs_second_factor) = (format::lower_case(name.read().trim()), needs_second_factor.get());
        let definition = fill!(RoleDefinition {
            permissions: chosen.get(),
            scope: scope.get(),
            requires_second_factor: Some(needs_second_factor),
        });
        let existing_role =
            move |name: &str| records.snapshot.try_read_untracked()?.role(name).filter(|_| is_new);
        if existing_role(&name).is_some() {
            return Box::pin(async { Err(ApiError::local("There is a role of that name already.")) });
        }
        let call = records.saving(match built_in {
            true => client.require_second_factor(&name, needs_second_factor, &seen),
            false => client.put_role(&name, &definition, &seen),
        });
        Box::pin(async move {
            call.await.map_err(|error| existing_role(&name).map_or(error, name_taken_error))?;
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
                <ChangePreview shift />
            })}
            <Checkbox label="Require a second factor" checked=needs_second_factor />
        </ChangeForm>
    }
}

fn name_taken_error(Role { permissions, scope, .. }: Role) -> ApiError {
    let within = if scope.is_empty() { String::new() } else { format!(" in the scope “{scope}”") };
    let permissions = permissions.join(", ");
    ApiError::local(format!(
        "Someone has just made a role of that name, with {permissions}{within}. Nothing was saved."
    ))
}

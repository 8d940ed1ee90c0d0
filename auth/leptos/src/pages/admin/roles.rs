//! The admin page's card that lists the roles.

use leptos::prelude::*;
use picket_auth_types::{App, accounts::Role};
use picket_base_ui::{
    components::{Card, Loaded},
    reactive::Fetched,
};

use super::{
    hooks::use_hooks,
    role_form::{EditRole, NewRole, RemoveRole},
};
use crate::{
    client::ApiResult,
    context::use_auth,
    settings_page::{Entry, FormButton},
};

#[component]
pub fn RolesCard(resource: Fetched<ApiResult<Vec<Role>>>) -> impl IntoView {
    let within = use_hooks().scope_field.map(|_| "A role's permissions hold within its scope. ");
    view! {
        <Card title="Roles">
            <p class="hint">{within} "A person has all of their roles."</p>
            <Loaded resource let:roles>
                <ul class="entries">{roles.into_iter().map(row).collect_view()}</ul>
            </Loaded>
            <FormButton label="New role"><NewRole /></FormButton>
        </Card>
    }
}

fn row(role: Role) -> impl IntoView {
    let scope = match role.scope.as_str() {
        "" if use_hooks().scope_field.is_none() => String::new(),
        "" => use_auth().app().whole_scope.to_owned(),
        scope => format!("Scope: {scope}"),
    };
    let notes = vec![role.permissions.join(", "), scope];
    let badges = [(role.built_in, "Built in"), (role.requires_second_factor, "Needs a second factor")];
    let badges = badges.into_iter().filter_map(|(applies, badge)| applies.then_some(badge)).collect();
    let (name, built_in) = (StoredValue::new(role.name.clone()), role.built_in);
    // `visitor` has no Edit button: everyone holds it, so it cannot require a second factor.
    view! {
        <Entry title=name.get_value() notes badges>
            {(role.name != App::VISITOR).then(|| view! {
                <FormButton label="Edit" about=name.get_value()><EditRole name=name.get_value() /></FormButton>
            })}
            {(!built_in).then(|| view! {
                <FormButton label="Remove" about=name.get_value()><RemoveRole name=name.get_value() /></FormButton>
            })}
        </Entry>
    }
}

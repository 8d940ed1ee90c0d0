//! The list of roles.

use leptos::prelude::*;
use picket_api::{
    accounts::Role,
    library::{Reach, ScopeChange},
};

use super::{
    reach::{ReachNote, pictures, scope_of},
    role_form::RoleForm,
};
use crate::{
    client::ApiResult,
    components::{Card, Loaded},
    settings::{ChangeForm, Entry, FormButton, Outcome, change, permission_names},
};

/// Everyone has it where browsing is public, so there is nobody to give it to and nothing to require.
pub const VISITOR: &str = "visitor";

#[component]
pub fn RolesCard(resource: LocalResource<ApiResult<Vec<Role>>>) -> impl IntoView {
    view! {
        <Card title="Roles">
            <p class="hint">
                "A role's permissions hold for the pictures in its scope. A person has all of their roles."
            </p>
            <Loaded resource let:roles>
                <ul class="entries">{roles.into_iter().map(row).collect_view()}</ul>
            </Loaded>
            <FormButton label="New role"><RoleForm /></FormButton>
        </Card>
    }
}

fn row(role: Role) -> impl IntoView {
    let scope = if role.scope.is_empty() { "Every picture".into() } else { format!("Scope: {}", role.scope) };
    let notes = vec![permission_names(&role.permissions).join(", "), scope];
    let badges = [(role.built_in, "Built in"), (role.requires_second_factor, "Needs a second factor")];
    let badges = badges.into_iter().filter_map(|(applies, badge)| applies.then_some(badge)).collect();
    let (name, built_in) = (StoredValue::new(role.name.clone()), role.built_in);
    let remove = change(move |client| {
        let name = name.get_value();
        async move { client.remove_role(&name).await.map(|()| Outcome::Done("Role removed")) }
    });
    let shown = Signal::stored(ScopeChange { before: Vec::new(), after: Vec::from_iter(scope_of(&role)) });
    let words = Callback::new(|reach: Reach| format!("It shows them {}.", pictures(&reach)));
    view! {
        <Entry title=name.get_value() notes badges>
            {(role.name != VISITOR).then(|| view! {
                <FormButton label="Edit" about=name.get_value()><RoleForm role=role.clone() /></FormButton>
            })}
            {(!built_in).then(|| view! {
                <FormButton label="Remove" about=name.get_value()>
                    <ChangeForm submit="Remove role" change=remove is_dangerous=true>
                        <p>"Everyone who has it loses it."</p>
                        <ReachNote change=shown words />
                    </ChangeForm>
                </FormButton>
            })}
        </Entry>
    }
}

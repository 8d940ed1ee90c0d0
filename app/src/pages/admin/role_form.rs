//! Making or changing a role.

use leptos::prelude::*;
use picket_api::{
    accounts::{Role, RoleDefinition},
    auth::Permission,
    library::{Reach, ScopeChange},
};

use super::reach::{ReachNote, movement, pictures, scope_of, shown_scope};
use crate::{
    client::ApiError,
    components::{Checkbox, Choices, Field, TagInput},
    format,
    library::Syntax,
    settings::{ChangeForm, Outcome, change, permission_names, permissions_named},
};

/// Without a `role`, it makes a new one.
#[component]
pub fn RoleForm(#[prop(optional)] role: Option<Role>) -> impl IntoView {
    let (is_new, before) = (role.is_none(), Vec::from_iter(role.as_ref().and_then(scope_of)));
    let Role { name, permissions, scope, built_in, requires_second_factor: was_strict } =
        role.unwrap_or(Role {
            name: String::new(),
            permissions: vec![Permission::Read],
            scope: String::new(),
            built_in: false,
            requires_second_factor: false,
        });
    let (name, scope, is_strict) = (RwSignal::new(name), RwSignal::new(scope), RwSignal::new(was_strict));
    let chosen = RwSignal::new(permission_names(&permissions));

    let save = change(move |client| {
        let (name, is_strict) = (format::lower_case(name.read().trim()), is_strict.get());
        let definition =
            RoleDefinition { permissions: permissions_named(&chosen.read()), scope: scope.get() };
        async move {
            // The one route both makes and redefines, so the server would not object.
            if is_new && client.roles().await?.iter().any(|role| role.name == name) {
                return Err(ApiError::local("There is a role of that name already."));
            }
            if !built_in {
                client.put_role(&name, &definition).await?;
            }
            if is_strict != was_strict {
                client.require_second_factor(&name, is_strict).await?;
            }
            Ok(Outcome::Done("Role saved"))
        }
    });
    let shift = Signal::derive(move || ScopeChange {
        before: before.clone(),
        after: Vec::from_iter(shown_scope(&permissions_named(&chosen.read()), &scope.read())),
    });
    let words = Callback::new(move |reach: Reach| {
        let moved = if is_new { String::new() } else { movement("The role", &reach) };
        match shift.read_untracked().after.is_empty() {
            true => format!("These permissions show no pictures.{moved}"),
            false => format!("Matches {}.{moved}", pictures(&reach)),
        }
    });
    view! {
        <ChangeForm submit="Save role" change=save>
            {is_new.then(|| view! { <Field label="Name" value=name required=true autofocus=true /> })}
            {(!built_in).then(|| view! {
                <ScopeField scope />
                <Choices legend="Permissions" options=permission_names(&Permission::ALL) chosen />
                <ReachNote change=shift words />
            })}
            <Checkbox label="Require a second factor" checked=is_strict />
        </ChangeForm>
    }
}

#[component]
fn ScopeField(scope: RwSignal<String>) -> impl IntoView {
    view! {
        <div class="field">
            <label for="scope">"Scope"</label>
            <TagInput
                id="scope"
                value=scope
                syntax=Syntax::Search
                placeholder="A search; empty for everything"
            />
        </div>
    }
}

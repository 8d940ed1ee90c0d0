//! Making or changing a role.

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

use super::hooks::{Forecast, Occasion, RoleShift, use_hooks};
use crate::{
    client::ApiError,
    context::use_auth,
    settings::{ChangeForm, Outcome, PermissionChoice, change},
};

/// Without a `role`, it makes a new one.
#[component]
pub fn RoleForm(#[prop(optional)] role: Option<Role>) -> impl IntoView {
    let (is_new, before) = (role.is_none(), Vec::from_iter(role.clone()));
    let options = Vec::from_iter(use_auth().app().permissions.iter().map(|name| (*name).to_owned()));
    let the_least = options.iter().find(|name| *name != Admin.name()).cloned();
    let Role { name, permissions, scope, built_in, requires_second_factor: was_strict, .. } =
        role.unwrap_or_else(|| fill!(Role { permissions: Vec::from_iter(the_least) }));
    let (name, scope, is_strict) = (RwSignal::new(name), RwSignal::new(scope), RwSignal::new(was_strict));
    let chosen = RwSignal::new(permissions);

    let save = change(move |client| {
        let (name, is_strict) = (format::lower_case(name.read().trim()), is_strict.get());
        let definition = fill!(RoleDefinition { permissions: chosen.get(), scope: scope.get() });
        Box::pin(async move {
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

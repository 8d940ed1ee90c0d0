//! The admin page, with users, roles and the audit log.

mod hooks;
mod manage_user;
mod records;
mod role_choice;
mod role_form;
mod roles;
mod users;

use leptos::prelude::*;
use picket_auth_types::{accounts::Role, auth::Method};
use picket_base_ui::{
    components::{Card, Field, Select},
    reactive::When,
};

use self::{hooks::Hooks, records::Lists, roles::RolesCard, users::UsersCard};
use crate::{
    client::{AuditFilter, Client},
    context::use_auth,
    settings_page::{AuditLog, SettingsPage, use_changes},
};

pub use self::hooks::{Occasion, RoleShift};

/// The page where admins manage users and roles, and read the audit log. Put it inside `<Guard needs=Admin>`.
#[component]
pub fn AdminPage(
    /// Describes what a role allows, in the forms that assign roles. By default, its permissions are listed.
    #[prop(optional)]
    describe_role: Option<Callback<Role, String>>,
    /// Renders a labelled field for a role's scope. Set it if your app uses scopes.
    #[prop(optional)]
    scope_field: Option<Callback<RwSignal<String>, AnyView>>,
    /// Renders a preview of what saving would do, in each form that changes roles.
    #[prop(optional)]
    forecast: Option<Callback<Signal<RoleShift>, AnyView>>,
    /// Templates that the form for a new role offers. Choosing one fills in its name, permissions and scope.
    #[prop(optional)]
    role_presets: Vec<Role>,
) -> impl IntoView {
    provide_context(Hooks {
        describe_role,
        scope_field,
        role_presets: StoredValue::new(role_presets),
        forecast,
    });
    let auth = use_auth();
    let without_accounts =
        || view! { <p class="hint">"People and roles come with the “accounts” and “oidc” modes."</p> };
    view! {
        <SettingsPage title="Admin">
            <When
                is=move || [Method::Accounts, Method::Oidc, Method::Proxy].into_iter().any(|method| auth.uses(method))
                otherwise=without_accounts
            >
                <UsersAndRoles />
            </When>
            <AuditCard />
        </SettingsPage>
    }
}

#[component]
fn UsersAndRoles() -> impl IntoView {
    let lists = Lists { users: use_changes().load(Client::users), roles: use_changes().load(Client::roles) };
    provide_context(lists);
    view! {
        <UsersCard resource=lists.users />
        <RolesCard resource=lists.roles />
    }
}

#[component]
fn AuditCard() -> impl IntoView {
    let [event, user, address] = [(); 3].map(|()| RwSignal::new(String::new()));
    let filter = Signal::derive(move || AuditFilter {
        of_everyone: true,
        event: event.get(),
        user: user.get(),
        address: address.get(),
    });
    let mut options = vec![("", "Any")];
    options.extend(&use_auth().app().audit_events);
    view! {
        <Card title="Audit log">
            <div class="filters">
                <Select label="Event" options value=event />
                <Field label="Person" value=user kind="search" />
                <Field label="Address" value=address kind="search" />
            </div>
            <AuditLog filter />
        </Card>
    }
}

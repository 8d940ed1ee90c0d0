//! `/admin`: people, roles and the audit log.

mod manage_user;
mod reach;
mod removed_users;
mod role_choice;
mod role_form;
mod roles;
mod users;

use leptos::prelude::*;
use picket_api::{auth::Method, security::AuditEvent};

use self::{roles::RolesCard, users::UsersCard};
use crate::{
    auth::use_auth,
    client::{AuditFilter, Client},
    components::{Card, Field, Select},
    settings::{AuditLog, SettingsPage, use_changes},
};

#[component]
pub fn AdminPage() -> impl IntoView {
    let auth = use_auth();
    let without_accounts =
        || view! { <p class="hint">"People and roles come with the “accounts” and “oidc” modes."</p> };
    view! {
        <SettingsPage title="Admin">
            <Show
                when=move || auth.uses(Method::Accounts) || auth.uses(Method::Oidc)
                fallback=without_accounts
            >
                <Directory />
            </Show>
            <AuditCard />
        </SettingsPage>
    }
}

#[component]
fn Directory() -> impl IntoView {
    let resource = use_changes().load(Client::roles);
    let roles = Signal::derive(move || resource.get().and_then(Result::ok).unwrap_or_default());
    view! {
        <UsersCard roles />
        <RolesCard resource />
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
    options.extend(AuditEvent::ALL.iter().map(|event| (event.name(), event.words())));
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

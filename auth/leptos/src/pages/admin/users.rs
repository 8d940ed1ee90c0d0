//! The admin page's card that lists current and removed users, and invites new ones.

use futures::{FutureExt, TryFutureExt};
use leptos::prelude::*;
use picket_auth_types::{
    accounts::{Account, NewAccount, RemovedUser, Role},
    auth::{AuthType, Method},
    fill,
};
use picket_base_ui::{
    components::{Card, Field, Loaded},
    format,
    reactive::{Fetched, When, memo},
};

use super::{
    manage_user::{ManageUser, show_link},
    records::{FormRecords, versions_of},
    role_choice::RoleChoice,
};
use crate::{
    client::{ApiResult, Client},
    context::use_auth,
    settings_page::{ChangeForm, Entry, FormButton, change, done, use_changes},
};

#[component]
pub fn UsersCard(resource: Fetched<ApiResult<Vec<Account>>>) -> impl IntoView {
    let auth = use_auth();
    let by_provider =
        || view! { <p class="hint">"People appear here when they first use single sign-on."</p> };
    view! {
        <Card title="People">
            <Loaded resource let:users>
                <ul class="entries">{users.into_iter().map(row).collect_view()}</ul>
            </Loaded>
            <RemovedUsers />
            <When is=move || auth.uses(Method::Accounts) otherwise=by_provider>
                <FormButton label="Invite someone"><InviteForm /></FormButton>
            </When>
        </Card>
    }
}

fn row(user: Account) -> impl IntoView {
    let badges = [
        (user.disabled, "Disabled"),
        (user.invited, "Invited"),
        (user.auth_type == AuthType::External, "Single sign-on"),
        (user.second_factor, "Second factor"),
        (user.has_passkey, "Passkey"),
    ];
    let badges = badges.into_iter().filter_map(|(applies, badge)| applies.then_some(badge)).collect();
    let held = if user.roles.is_empty() { "No roles".into() } else { user.roles.join(", ") };
    let (name, notes) = (user.username.clone(), vec![held, user.email.clone().unwrap_or_default()]);
    view! {
        <Entry title=name.clone() notes badges>
            <FormButton label="Manage" about=name><ManageUser id=user.id.clone() /></FormButton>
        </Entry>
    }
}

#[component]
fn InviteForm() -> impl IntoView {
    let records = FormRecords::load();
    let roles = Signal::<Vec<Role>>::from(memo(move || records.snapshot.read().roles.clone()));
    let (username, email) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let (chosen, page) = (RwSignal::new(Vec::new()), use_auth().app().invite_page);
    let invite = change(move |client| {
        let email = Some(email.get()).filter(|email| !email.is_empty());
        // A role that has been removed since it was ticked is no longer in the form.
        let mut given: Vec<String> = chosen.get();
        given.retain(|name| records.snapshot.read().role(name).is_some());
        let seen = versions_of(&roles.read(), &given);
        let account = fill!(NewAccount { username: username.read().trim().to_owned(), email, roles: given });
        records.saving(client.invite(&account, &seen)).map_ok(move |link| show_link(link, page)).boxed_local()
    });
    view! {
        <ChangeForm submit="Make their link" change=invite>
            <Field label="Username" value=username required=true autofocus=true />
            <Field
                label="E-mail"
                value=email
                kind="email"
                hint="Optional, for signing in. No mail is sent."
            />
            <RoleChoice roles chosen />
        </ChangeForm>
    }
}

/// Lists the single sign-on users who were removed, and so are refused when they sign in.
#[component]
fn RemovedUsers() -> impl IntoView {
    let removed = use_changes().load(Client::removed_users);
    let rows = move || {
        removed.provide_reloading();
        removed.get().and_then(Result::ok).unwrap_or_default().into_iter().map(removed_row).collect_view()
    };
    view! { <ul class="entries">{rows}</ul> }
}

fn removed_row(RemovedUser { id, username, removed_at, .. }: RemovedUser) -> impl IntoView {
    let let_in = change(move |client| done(client.let_back_in(&id), "They can sign in again"));
    let notes = vec![format!("Kept out since {}", format::date(removed_at))];
    view! {
        <Entry title=username.clone() notes badges=vec!["Removed"]>
            <FormButton label="Let back in" about=username>
                <ChangeForm submit="Let back in" change=let_in>
                    <p>"Their next sign-in makes them a new account, with the roles of their groups."</p>
                </ChangeForm>
            </FormButton>
        </Entry>
    }
}

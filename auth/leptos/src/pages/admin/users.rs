//! Everyone with an account, and inviting one more.

use futures::{FutureExt, TryFutureExt};
use leptos::prelude::*;
use picket_auth_types::{
    accounts::{Account, NewAccount, Role},
    auth::{AuthType, Method},
    fill,
};
use picket_base_ui::{
    components::{Card, Field, Loaded},
    reactive::When,
};

use super::{link::show_link, manage_user::ManageUser, removed_users::RemovedUsers, role_choice::RoleChoice};
use crate::{
    client::Client,
    context::use_auth,
    settings::{ChangeForm, Entry, FormButton, change, use_changes},
};

#[component]
pub fn UsersCard(roles: Signal<Vec<Role>>) -> impl IntoView {
    let auth = use_auth();
    let resource = use_changes().load(Client::users);
    let by_provider =
        || view! { <p class="hint">"People appear here when they first use single sign-on."</p> };
    view! {
        <Card title="People">
            <Loaded resource let:users>
                <ul class="entries">{users.into_iter().map(|user| row(user, roles)).collect_view()}</ul>
            </Loaded>
            <RemovedUsers />
            <When is=move || auth.uses(Method::Accounts) otherwise=by_provider>
                <FormButton label="Invite someone"><InviteForm roles /></FormButton>
            </When>
        </Card>
    }
}

fn row(user: Account, roles: Signal<Vec<Role>>) -> impl IntoView {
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
            <FormButton label="Manage" about=name><ManageUser user=user.clone() roles /></FormButton>
        </Entry>
    }
}

#[component]
fn InviteForm(roles: Signal<Vec<Role>>) -> impl IntoView {
    let (username, email) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let (chosen, page) = (RwSignal::new(Vec::new()), use_auth().app().invite_page);
    let invite = change(move |client| {
        let email = Some(email.get()).filter(|email| !email.is_empty());
        let account =
            fill!(NewAccount { username: username.read().trim().to_owned(), email, roles: chosen.get() });
        client.invite(&account).map_ok(move |link| show_link(link, page)).boxed_local()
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

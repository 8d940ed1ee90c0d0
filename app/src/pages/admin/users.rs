//! Everyone with an account, and inviting one more.

use leptos::prelude::*;
use picket_api::{
    accounts::{Account, Invitation, NewAccount, Role},
    auth::{AuthType, Method},
};

use super::{manage_user::ManageUser, removed_users::RemovedUsers, role_choice::RoleChoice};
use crate::{
    auth::use_auth,
    browser::navigation::absolute_url,
    client::Client,
    components::{Card, Field, Loaded},
    format,
    settings::{ChangeForm, Entry, FormButton, Outcome, ShownOnce, change, use_changes},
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
            <Show when=move || auth.uses(Method::Accounts) fallback=by_provider>
                <FormButton label="Invite someone"><InviteForm roles /></FormButton>
            </Show>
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
    let chosen = RwSignal::new(Vec::new());
    let invite = change(move |client| {
        let email = Some(email.get()).filter(|email| !email.is_empty());
        let account = NewAccount { username: username.read().trim().to_owned(), email, roles: chosen.get() };
        async move { client.invite(&account).await.map(show_link) }
    });
    view! {
        <ChangeForm submit="Make their link" change=invite>
            <Field label="Username" value=username required=true autofocus=true />
            <Field
                label="E-mail"
                value=email
                kind="email"
                hint="Optional, for signing in. Picket sends no mail."
            />
            <RoleChoice roles chosen />
        </ChangeForm>
    }
}

pub fn show_link(Invitation { user, token, expires_at }: Invitation) -> Outcome {
    let until = format::date_and_time(expires_at);
    Outcome::Secret(ShownOnce {
        title: "One-time link",
        advice: format!(
            "Send this to {} privately. It lets them choose a password, once, until {until}.",
            user.username
        ),
        text: absolute_url(&format!("/invite#{}", token.expose())),
    })
}

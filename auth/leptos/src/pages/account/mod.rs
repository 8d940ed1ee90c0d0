//! The account page, where users see who they are signed in as and manage their credentials.

mod passkeys;
mod password;
mod sessions;
mod tokens;
mod totp;

use leptos::prelude::*;
use picket_auth_types::{Commands, auth::Method};
use picket_base_ui::{
    components::Card,
    reactive::{live, memo},
};

use self::{
    passkeys::PasskeysCard, password::ChangePasswordCard, sessions::SessionsCard, tokens::TokensCard,
    totp::TotpCard,
};
use crate::{
    client::AuditFilter,
    context::use_auth,
    settings_page::{AuditLog, SettingsPage},
    widgets::IdentityFacts,
};

/// The page where users manage their password, second factors, sessions and tokens. Put it inside a
/// [`Guard`](crate::Guard).
#[component]
pub fn AccountPage() -> impl IntoView {
    let auth = use_auth();
    let method = memo(move || auth.identity().map(|identity| identity.method));
    view! {
        <SettingsPage title="Account">
            <Card title="Signed in as">
                {live(move || auth.identity().map(|identity| view! { <IdentityFacts identity /> }))}
                {live(move || method.get().and_then(|method| where_to_change_secret(method, &auth.app().commands)).map(|advice| view! {
                    <p class="hint">{advice}</p>
                }))}
            </Card>
            {live(move || method.get().map(|method| view! { <Cards method /> }))}
        </SettingsPage>
    }
}

#[component]
fn Cards(method: Method) -> impl IntoView {
    use Method::{AccessKey, Accounts, Custom, Oidc, Owner, Proxy};
    let has_devices =
        method == Owner && untrack(|| use_auth().config()).is_some_and(|config| config.can_remember);
    let has_passkeys = method == Accounts && untrack(|| use_auth().has_passkeys());
    view! {
        {matches!(method, Accounts | AccessKey).then(|| view! { <ChangePasswordCard method /> })}
        {has_passkeys.then(PasskeysCard)}
        {matches!(method, Accounts | Owner | Custom).then(TotpCard)}
        {(matches!(method, Accounts | Oidc | AccessKey | Custom) || has_devices).then(|| view! { <SessionsCard method /> })}
        {matches!(method, Accounts | Oidc | Proxy).then(TokensCard)}
        {matches!(method, Accounts | Oidc | Proxy | Owner | Custom).then(|| view! {
            <Card title="Recent activity"><AuditLog filter=AuditFilter::default() /></Card>
        })}
    }
}

/// Says where to change the password or token, for the modes in which this page cannot.
fn where_to_change_secret(method: Method, commands: &Commands) -> Option<String> {
    let on_the_server = |command: Option<&str>| match command {
        Some(command) => format!("run “{command}” on the server"),
        None => "change the server's settings".to_owned(),
    };
    Some(match method {
        Method::Owner => {
            format!("To change the owner's password, {}.", on_the_server(commands.reset_password))
        }
        Method::Disabled => {
            format!("Sign-in is turned off. To turn it on, {}.", on_the_server(commands.set_up))
        }
        Method::Token | Method::Basic => {
            "The token is one of the server's settings. Change it there, and restart.".to_owned()
        }
        Method::Oidc | Method::Proxy => {
            "Your password and second factor are kept by your single sign-on provider.".to_owned()
        }
        _ => return None,
    })
}

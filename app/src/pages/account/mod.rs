//! `/account`: who I am, and what I can change about signing in.

mod passkeys;
mod password;
mod sessions;
mod tokens;
mod totp;

use leptos::prelude::*;
use picket_api::auth::Method;

use self::{
    passkeys::PasskeysCard, password::ChangePasswordCard, sessions::SessionsCard, tokens::TokensCard,
    totp::TotpCard,
};
use crate::{
    auth::{IdentityFacts, use_auth},
    client::AuditFilter,
    components::Card,
    settings::{AuditLog, SettingsPage},
};

#[component]
pub fn AccountPage() -> impl IntoView {
    let auth = use_auth();
    let method = Memo::new(move |_| auth.identity().map(|identity| identity.method));
    view! {
        <SettingsPage title="Account">
            <Card title="Signed in as">
                {move || auth.identity().map(|identity| view! { <IdentityFacts identity /> })}
                {move || method.get().and_then(who_keeps_the_secret).map(|advice| view! {
                    <p class="hint">{advice}</p>
                })}
            </Card>
            {move || method.get().map(|method| view! { <Cards method /> })}
        </SettingsPage>
    }
}

#[component]
fn Cards(method: Method) -> impl IntoView {
    use Method::{AccessKey, Accounts, Oidc, Owner};
    view! {
        {matches!(method, Accounts | AccessKey).then(|| view! { <ChangePasswordCard method /> })}
        {matches!(method, Accounts).then(PasskeysCard)}
        {matches!(method, Accounts | Owner).then(TotpCard)}
        {matches!(method, Accounts | Oidc).then(|| view! { <SessionsCard /> <TokensCard /> })}
        {matches!(method, Accounts | Oidc | Owner).then(|| view! {
            <Card title="Recent activity"><AuditLog filter=AuditFilter::default() /></Card>
        })}
    }
}

/// Where the app cannot change it.
fn who_keeps_the_secret(method: Method) -> Option<&'static str> {
    Some(match method {
        Method::AccessKey | Method::Accounts => return None,
        Method::Owner => "To change the owner's password, run “picket passwd” on the server.",
        Method::Token | Method::Basic => {
            "The token is one of the server's settings. Change it there, and restart."
        }
        Method::Oidc => "Your password and second factor are kept by your single sign-on provider.",
        Method::Disabled => "Sign-in is turned off. To turn it on, run “picket init” on the server.",
    })
}

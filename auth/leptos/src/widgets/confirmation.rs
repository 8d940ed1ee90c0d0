//! The "Confirm that it is you" dialog, which the client opens when a change needs a recent sign-in.

use leptos::prelude::*;
use picket_auth_types::{
    auth::{Credentials, Method},
    fill,
};
use picket_base_ui::{
    components::{Dialog, Form, PasswordField},
    navigation::{use_navigator, with_query},
    reactive::{When, effect},
};

use super::{direct_login::DirectLogin, fields::CodeField, passkey::PasskeyButton};
use crate::{
    context::{Login, use_auth},
    state::Identity,
};

#[component]
pub fn ConfirmationDialog() -> impl IntoView {
    let auth = use_auth();
    let open = RwSignal::new(false);
    effect(move || open.set(auth.0.confirmation.read().is_some() && auth.is_signed_in()));
    effect(move || {
        if !open.get() && auth.0.confirmation.read_untracked().is_some() {
            auth.0.confirmation.set(None);
        }
    });
    let reason = move || auth.0.confirmation.read().as_ref().map(|waiting| format!("{}.", waiting.reason));
    let proof = move || match auth.identity() {
        Some(Identity { method: Method::Oidc, .. }) => view! { <ConfirmAtProvider /> }.into_any(),
        Some(identity) => view! { <ConfirmByPassword identity /> }.into_any(),
        None => ().into_any(),
    };
    view! {
        <Dialog title="Confirm that it is you" open>
            <div class="stack">
                <p class="hint">{reason}</p>
                {proof}
            </div>
        </Dialog>
    }
}

#[component]
fn ConfirmByPassword(identity: Identity) -> impl IntoView {
    let auth = use_auth();
    let login = DirectLogin::new(move || {
        if let Some(waiting) = auth.0.confirmation.write().take() {
            _ = waiting.confirmed.send(());
        }
    });
    let remember = identity.remembered;
    let (method, username, password) =
        (identity.method, identity.user.username, RwSignal::new(String::new()));
    let on_submit = move || {
        let credentials = fill!(Credentials {
            username: username.clone(),
            password: password.get().into(),
            otp: login.otp()
        });
        login.run(Login::Password(method, credentials).remembering(remember));
    };
    let label = if method == Method::AccessKey { "Access key" } else { "Password" };
    view! {
        <Form submit="Confirm" on_submit busy=login.submission.busy error=login.submission.error>
            <PasswordField label value=password autofocus=true />
            <When is=move || login.wants_code.get()><CodeField value=login.code /></When>
        </Form>
        {(method == Method::Accounts && auth.has_passkeys()).then(|| view! {
            <PasskeyButton on_answer=Callback::new(move |answer: Login| login.run(answer.remembering(remember))) />
        })}
    }
}

#[component]
fn ConfirmAtProvider() -> impl IntoView {
    let return_url = untrack(|| use_navigator().here());
    let url = with_query(&use_auth().single_sign_on_url(&return_url), &[("reauthenticate", "true")]);
    view! {
        <p>"You will come back to this page, and can then make the change."</p>
        <a class="button primary" rel="external" href=url>"Continue with single sign-on"</a>
    }
}

//! "Confirm that it is you": the dialog that the interceptor opens when a change needs a recent sign-in.

use futures::channel::oneshot;
use leptos::prelude::*;
use picket_api::auth::{Credentials, Method};

use super::{
    context::{Auth, use_auth},
    direct_login::{CodeField, DirectLogin},
    login::Login,
    passkey::PasskeyButton,
    session::Identity,
};
use crate::{
    browser::navigation::{use_navigator, with_query},
    client::api_url,
    components::{Dialog, Form, PasswordField},
};

/// A call that is waiting. Dropping this is a no.
pub struct Confirmation {
    reason: String,
    confirmed: oneshot::Sender<()>,
}

impl Auth {
    /// Resolves when the dialog closes, to whether the same person has signed in again.
    pub async fn confirm_identity(self, reason: String) -> bool {
        let person = move || untrack(|| self.identity()).map(|identity| identity.user.id);
        let before = person();
        let (confirmed, answer) = oneshot::channel();
        self.confirmation.set(Some(Confirmation { reason, confirmed }));
        // A passkey may belong to someone else, in whose name the call must not be made.
        answer.await.is_ok() && person() == before
    }
}

#[component]
pub fn ConfirmationDialog() -> impl IntoView {
    let auth = use_auth();
    let open = RwSignal::new(false);
    Effect::new(move || open.set(auth.confirmation.read().is_some() && auth.is_signed_in()));
    Effect::new(move || {
        if !open.get() && auth.confirmation.read_untracked().is_some() {
            auth.confirmation.set(None);
        }
    });
    let reason = move || auth.confirmation.read().as_ref().map(|waiting| format!("{}.", waiting.reason));
    let proof = move || match auth.identity() {
        Some(Identity { method: Method::Oidc, .. }) => view! { <AtProvider /> }.into_any(),
        Some(identity) => view! { <Here identity /> }.into_any(),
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
fn Here(identity: Identity) -> impl IntoView {
    let auth = use_auth();
    let login = DirectLogin::new(move || {
        if let Some(waiting) = auth.confirmation.write().take() {
            _ = waiting.confirmed.send(());
        }
    });
    let (method, username, password) =
        (identity.method, identity.user.username, RwSignal::new(String::new()));
    let on_submit = move || {
        let credentials =
            Credentials { username: username.clone(), password: password.get().into(), otp: login.otp() };
        login.run(Login::Password(method, credentials));
    };
    let label = if method == Method::AccessKey { "Access key" } else { "Password" };
    view! {
        <Form submit="Confirm" on_submit busy=login.submission.busy error=login.submission.error>
            <PasswordField label value=password autofocus=true />
            <Show when=move || login.wants_code.get()><CodeField value=login.code /></Show>
        </Form>
        {(method == Method::Accounts).then(|| view! {
            <PasskeyButton on_answer=Callback::new(move |answer| login.run(answer)) />
        })}
    }
}

#[component]
fn AtProvider() -> impl IntoView {
    let return_url = untrack(|| use_navigator().here());
    let url = api_url(&with_query("auth/login", &[("reauthenticate", "true"), ("returnUrl", &return_url)]));
    view! {
        <p>"You will come back to this page, and can then make the change."</p>
        <a class="button primary" rel="external" href=url>"Continue with single sign-on"</a>
    }
}

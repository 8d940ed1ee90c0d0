//! The login page, `/login?returnUrl=`. It chooses its forms from the server's `auth/config`, so one build serves
//! every mode.

mod external;
mod forms;

use leptos::prelude::*;
use picket_auth_types::{
    auth::{AuthConfig, Method},
    return_url::safe_return_url,
};
use picket_base_ui::{
    components::{Loading, set_title},
    navigation::{Redirect, use_navigator},
    reactive::memo,
};

use self::{
    external::{ProxySignIn, SingleSignOn},
    forms::{PasswordForm, SecretForm},
};
use crate::{
    context::use_auth,
    widgets::{Unreachable, logo, styled},
};

/// The login page, which shows the form for the server's sign-in mode. Route
/// [`App::login_page`](crate::App::login_page) to it.
#[component]
pub fn LoginPage() -> impl IntoView {
    let (auth, navigator) = (use_auth(), use_navigator());
    set_title("Sign in");
    let return_url = move || match safe_return_url(&untrack(|| navigator.query("returnUrl"))) {
        url if url.starts_with(auth.app().login_page) => "/".to_owned(),
        url => url.to_owned(),
    };
    let is_loading = memo(move || auth.is_loading());
    styled(move || match auth.config() {
        _ if is_loading.get() => view! { <Loading /> }.into_any(),
        _ if auth.is_signed_in() => view! { <Redirect to=return_url() /> }.into_any(),
        Some(config) => view! { <LoginCard config return_url=return_url() /> }.into_any(),
        None => view! { <Unreachable /> }.into_any(),
    })
}

#[component]
fn LoginCard(config: AuthConfig, return_url: String) -> impl IntoView {
    let auth = use_auth();
    let (name, unfinished_work) = (auth.app().name, auth.0.unfinished_work.get_value().get_untracked());
    let in_new_tab = unfinished_work.is_some();
    let has_sso = config.methods.contains(&Method::Oidc);
    // `token` is listed last. Beside another mode it is meant for scripts, so it gets a form only when it is the
    // only mode.
    let form = config.methods.iter().find_map(|&method| match method {
        Method::Owner | Method::Accounts | Method::Custom => {
            Some(view! { <PasswordForm method /> }.into_any())
        }
        Method::AccessKey | Method::Token if !has_sso => Some(view! { <SecretForm method /> }.into_any()),
        Method::Proxy => Some(view! { <ProxySignIn return_url=return_url.clone() in_new_tab /> }.into_any()),
        Method::Basic => {
            Some(view! { <p>"Reload the page, and your browser will ask for the password."</p> }.into_any())
        }
        _ => None,
    });
    let has_form = form.is_some();
    view! {
        <div class="card login">
            {logo()}
            <h1>"Sign in to " {name}</h1>
            {config.needs_setup.then(|| view! {
                <p class="note">
                    "There are no accounts yet. To make the first admin, open the one-time link "
                    "that the server printed when it started."
                </p>
            })}
            {unfinished_work.map(|note| view! { <p class="note">{note}</p> })}
            {has_sso.then(|| view! { <SingleSignOn return_url has_form in_new_tab /> })}
            {form}
        </div>
    }
}

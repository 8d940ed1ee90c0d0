//! `/login?returnUrl=`. One build serves every mode: the page is drawn from the server's `config`.

mod forms;
mod sso;

use leptos::prelude::*;
use picket_api::{
    auth::{AuthConfig, Method},
    return_url::safe_return_url,
};

use self::{
    forms::{PasswordForm, SecretForm},
    sso::SingleSignOn,
};
use crate::{
    auth::{Unreachable, use_auth},
    browser::navigation::{Redirect, use_navigator},
    components::{Icon, Loading, set_title},
    format,
    library::{Status, use_library},
};

#[component]
pub fn LoginPage() -> impl IntoView {
    let (auth, navigator) = (use_auth(), use_navigator());
    set_title("Sign in");
    let return_url = move || match safe_return_url(&untrack(|| navigator.query("returnUrl"))) {
        url if url.starts_with("/login") => "/".to_owned(),
        url => url.to_owned(),
    };
    let is_loading = Memo::new(move |_| auth.is_loading());
    move || match auth.config() {
        _ if is_loading.get() => view! { <Loading /> }.into_any(),
        _ if auth.is_signed_in() => view! { <Redirect to=return_url() /> }.into_any(),
        Some(config) => view! { <LoginCard config return_url=return_url() /> }.into_any(),
        None => view! { <Unreachable /> }.into_any(),
    }
}

#[component]
fn LoginCard(config: AuthConfig, return_url: String) -> impl IntoView {
    let waiting_uploads = untrack(|| use_library().uploads.count(Status::is_under_way));
    let has_sso = config.methods.contains(&Method::Oidc);
    // `token` comes last, and beside another mode it is for scripts, so it gets a form only when alone.
    let form = config.methods.iter().find_map(|&method| match method {
        Method::Owner | Method::Accounts => Some(view! { <PasswordForm method /> }.into_any()),
        Method::AccessKey | Method::Token if !has_sso => Some(view! { <SecretForm method /> }.into_any()),
        Method::Basic => {
            Some(view! { <p>"Reload the page, and your browser will ask for the password."</p> }.into_any())
        }
        _ => None,
    });
    let has_form = form.is_some();
    view! {
        <div class="card login">
            {Icon::FENCE.view()}
            <h1>"Sign in to Picket"</h1>
            {config.needs_setup.then(|| view! {
                <p class="note">
                    "There are no accounts yet. To make the first admin, open the one-time link "
                    "that the server printed when it started."
                </p>
            })}
            {(waiting_uploads > 0).then(|| view! {
                <p class="note">
                    {format::count(waiting_uploads as u64, "upload")}
                    " will carry on once you have signed in."
                </p>
            })}
            {has_sso.then(|| view! { <SingleSignOn return_url has_form in_new_tab={waiting_uploads > 0} /> })}
            {form}
        </div>
    }
}

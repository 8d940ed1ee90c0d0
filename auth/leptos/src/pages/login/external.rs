//! The parts of the login page for signing in elsewhere: at a single sign-on provider, or at a proxy. The page only
//! links there and explains failures.

use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::auth::SsoFailure;
use picket_base_ui::{
    components::Alert,
    navigation::{href, use_navigator},
    reactive::memo,
};

use crate::context::use_auth;

#[component]
pub fn SingleSignOn(
    return_url: String,
    /// Whether a password form follows, which then shows the auth context's error.
    has_form: bool,
    /// Opens the sign-in in a new tab, so that work in this one survives. The new tab reports back when it is done.
    in_new_tab: bool,
) -> impl IntoView {
    let (auth, navigator) = (use_auth(), use_navigator());
    let failure =
        move || SsoFailure::ALL.iter().copied().find(|failure| failure.name() == navigator.query("error"));
    let message = memo(move || match failure() {
        Some(failure) => Some(explain(failure).to_owned()),
        None => auth.error().filter(|_| !has_form).map(|error| error.to_string()),
    });
    let label = move || failure().map_or("Continue with single sign-on", |_| "Try single sign-on again");
    // Without `rel="external"`, the router would take the link for one of the app's pages.
    view! {
        <Alert message />
        <a
            class=if has_form { "button" } else { "button primary" }
            rel="external"
            target=in_new_tab.then_some("_blank")
            href=auth.single_sign_on_url(&return_url)
        >
            {label}
        </a>
        {has_form.then(|| view! { <p class="divider">"or"</p> })}
    }
}

fn explain(failure: SsoFailure) -> &'static str {
    match failure {
        SsoFailure::Denied => "The sign-in was cancelled, or your provider did not allow it.",
        SsoFailure::Stale => "That sign-in took too long, was already used, or began in another browser.",
        SsoFailure::Unavailable => "Single sign-on is not available right now. Try again in a moment.",
        SsoFailure::Disabled => "Your account has been disabled or removed. An admin can let you in again.",
        SsoFailure::NoRole => "You are in no group that has a role here. Ask an admin to add you to one.",
        _ => "The provider's answer could not be verified. The server's log says why.",
    }
}

/// In the `proxy` mode there is nothing to type here, because a page load is what makes the proxy ask for a sign-in.
#[component]
pub fn ProxySignIn(
    return_url: String,
    /// Opens the sign-in in a new tab, so that work in this one survives. The new tab reports back when it is done.
    in_new_tab: bool,
) -> impl IntoView {
    let (auth, message) = (use_auth(), RwSignal::new(None));
    // If the proxy has signed the user in but the server refuses them, show the server's reason.
    spawn_local(async move {
        let Err(error) = auth.client().whoami().await else { return };
        message.try_set((!error.is_from_proxy()).then_some(error.detail));
    });
    view! {
        <Alert message />
        <p>"You sign in at the proxy in front of this site."</p>
        <a class="button primary" rel="external" target=in_new_tab.then_some("_blank") href=href(&return_url)>
            "Continue to sign in"
        </a>
    }
}

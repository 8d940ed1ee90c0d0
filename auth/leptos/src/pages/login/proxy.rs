//! In the `proxy` mode there is nothing to type here: loading a page is what makes the proxy ask.

use leptos::{prelude::*, task::spawn_local};
use picket_base_ui::{components::Alert, navigation::href};

use crate::context::use_auth;

#[component]
pub fn AtTheProxy(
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

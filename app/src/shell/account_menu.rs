//! Who is signed in, where else they can go, and the way out.

use leptos::{html::Div, prelude::*, task::spawn_local};
use picket_api::auth::{Method, Permission};

use crate::{
    auth::{Identity, IdentityFacts, use_auth},
    browser::navigation::use_navigator,
    components::{Button, Icon, LinkButton, Look, use_toasts},
};

#[component]
pub fn AccountMenu(identity: Identity) -> impl IntoView {
    let menu = NodeRef::<Div>::new();
    let close_after_choice = move |event: leptos::ev::MouseEvent| {
        if matches!(event_target::<web_sys::Element>(&event).closest("a, button"), Ok(Some(_))) {
            _ = menu.get().map(|menu| menu.hide_popover());
        }
    };
    let can = |permission| identity.permissions.contains(&permission);
    let (method, has_trash, is_admin) = (identity.method, can(Permission::Delete), can(Permission::Admin));
    // As a popover, the browser closes it on Escape or a click elsewhere.
    view! {
        <button type="button" class="button icon-only avatar" popovertarget="account-menu">
            {Icon::USER.view()}
            <span class="label">"Account menu"</span>
        </button>
        <div node_ref=menu id="account-menu" class="menu" popover="auto" on:click=close_after_choice>
            <IdentityFacts identity />
            <div class="menu-items">
                <LinkButton label="Account" to="/account" icon=Icon::USER look=Look::Quiet />
                {has_trash.then(|| view! {
                    <LinkButton label="Trash" to="/trash" icon=Icon::TRASH look=Look::Quiet />
                })}
                {is_admin.then(|| view! {
                    <LinkButton label="Admin" to="/admin" icon=Icon::SHIELD look=Look::Quiet />
                })}
                <SignOut method />
            </div>
        </div>
    }
}

#[component]
fn SignOut(method: Method) -> impl IntoView {
    let (auth, navigator, toasts) = (use_auth(), use_navigator(), use_toasts());
    let sign_out = move || {
        // Home first: a guarded page would send the next person through the login and back to itself.
        navigator.push("/");
        spawn_local(async move {
            if let Err(error) = auth.sign_out().await {
                toasts.failed(format!("You are still signed in. {error}"));
            }
        });
    };
    let why_not = match method {
        Method::Basic => "There is no sign-out: your browser keeps the password until you close it.",
        Method::Disabled => "Sign-in is turned off, so everyone who can reach this library may change it.",
        _ => {
            return view! {
                <Button label="Sign out" icon=Icon::SIGN_OUT look=Look::Quiet on_press=sign_out />
            }
            .into_any();
        }
    };
    view! { <p class="hint">{why_not}</p> }.into_any()
}

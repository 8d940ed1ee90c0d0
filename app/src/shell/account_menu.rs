//! The account menu: who is signed in, links to their pages, and Sign out.

use leptos::{html::Div, prelude::*};
use picket_api::auth::Permission;
use picket_auth_leptos::{Identity, IdentityFacts, SignOutButton, use_auth};

use crate::{
    components::{Icon, LinkButton, Look},
    sharing::can_share,
};

#[component]
pub fn AccountMenu(identity: Identity) -> impl IntoView {
    let menu = NodeRef::<Div>::new();
    // The menu stays open after "Sign out", to show that it is in progress.
    let close_after_choice = move |event: leptos::ev::MouseEvent| {
        if matches!(event_target::<web_sys::Element>(&event).closest("a"), Ok(Some(_))) {
            _ = menu.get().map(|menu| menu.hide_popover());
        }
    };
    let auth = use_auth();
    let (has_trash, is_admin) = untrack(|| (auth.can(Permission::Delete), auth.can(Permission::Admin)));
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
                {(can_share() || is_admin).then(|| view! {
                    <LinkButton label="Share links" to="/links" icon=Icon::LINK look=Look::Quiet />
                })}
                {has_trash.then(|| view! {
                    <LinkButton label="Trash" to="/trash" icon=Icon::TRASH look=Look::Quiet />
                })}
                {is_admin.then(|| view! {
                    <LinkButton label="Admin" to="/admin" icon=Icon::SHIELD look=Look::Quiet />
                })}
                <SignOutButton />
            </div>
        </div>
    }
}

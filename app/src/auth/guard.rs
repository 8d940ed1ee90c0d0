//! The route guard. It is a courtesy: the server checks every request for itself.

use leptos::prelude::*;
use picket_api::auth::Permission;

use super::{context::use_auth, error::AuthError, state::Access};
use crate::{
    browser::navigation::{Redirect, use_navigator, with_query},
    components::{Failed, Icon, Loading, Notice},
};

/// The login page, set to come back to `return_url`.
pub fn login_path(return_url: &str) -> String {
    with_query("/login", &[("returnUrl", return_url)])
}

/// Shows its children to those who have the permission or, with none named, to anyone signed in.
#[component]
pub fn Guard(#[prop(optional)] needs: Option<Permission>, children: ChildrenFn) -> impl IntoView {
    let auth = use_auth();
    let navigator = use_navigator();
    // Without the memo, every change of the auth state would rebuild the page.
    let access = Memo::new(move |_| auth.state.read().access(needs));

    move || match access.get() {
        Access::Granted => children(),
        Access::Pending => view! { <Loading /> }.into_any(),
        Access::NeedsSignIn => view! { <Redirect to=login_path(&untrack(|| navigator.here())) /> }.into_any(),
        Access::Unknown => view! { <Unreachable /> }.into_any(),
        Access::Forbidden => view! {
            <Notice icon=Icon::LOCK title="You do not have access to this page" is_page=true>
                <p>
                    "It needs the “" {needs.map(Permission::name)} "” permission. "
                    "An admin can give you a role that has it."
                </p>
            </Notice>
        }
        .into_any(),
    }
}

/// For when the server cannot say who we are.
#[component]
pub fn Unreachable() -> impl IntoView {
    let auth = use_auth();
    view! { <Failed reason=AuthError::Outage.to_string() retry=move || auth.retry() /> }
}

//! The route guard. It only chooses what to show: the server checks every request itself.

use leptos::prelude::*;
use picket_auth_types::Permission;
use picket_base_ui::{
    components::{Failed, Icon, Loading, Notice},
    navigation::{Redirect, use_navigator},
    reactive::{live, memo},
};

use super::frame::styled;
use crate::{
    context::use_auth,
    state::{Access, AuthError},
};

/// The permission that a [`Guard`] requires. Any [`Permission`] converts into it.
#[derive(Clone, Copy)]
pub struct Needs(&'static str);

impl<P: Permission> From<P> for Needs {
    fn from(permission: P) -> Self {
        Self(permission.name())
    }
}

/// A route guard: it shows its children to those who may see them, and sends a visitor to the login page and back.
/// It is not a security boundary, so the server must check every request itself.
#[component]
pub fn Guard(
    /// The required permission. Without one, being signed in is enough.
    #[prop(optional, into)]
    needs: Option<Needs>,
    children: ChildrenFn,
) -> impl IntoView {
    let (auth, navigator, needs) = (use_auth(), use_navigator(), needs.map(|needs| needs.0));
    // Without the memo, every change of the auth state would rebuild the page.
    let access = memo(move || auth.0.state.read().access(needs, &auth.0.visitors_permissions()));

    live(move || match access.get() {
        Access::Granted => children(),
        Access::Pending => styled(Loading()),
        Access::NeedsSignIn => {
            view! { <Redirect to=auth.login_path(&untrack(|| navigator.here())) /> }.into_any()
        }
        Access::Unknown => styled(Unreachable()),
        Access::Forbidden => styled(view! {
            <Notice icon=Icon::LOCK title="You do not have access to this page" is_page=true>
                <p>"It needs the “" {needs} "” permission. An admin can give you a role that has it."</p>
            </Notice>
        }),
    })
}

/// The error view, with a retry button, for when the server cannot be reached.
#[component]
pub fn Unreachable() -> impl IntoView {
    let auth = use_auth();
    view! { <Failed reason=AuthError::Outage.to_string() retry=move || auth.retry() /> }
}

//! The sign-out button, and its confirmation dialog.

use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::auth::Method;
use picket_base_ui::{
    components::{Button, Dialog, Icon, Look, use_toasts},
    navigation::use_navigator,
    reactive::{live, memo},
};

use super::frame::styled;
use crate::context::use_auth;

pub const UNFINISHED_WORK: &str =
    "Uploads or other work that you started have not finished. Signing out stops them.";

/// A button that navigates to `/` and signs out. While [there is unfinished
/// work](crate::Auth::tell_of_waiting_work), it asks first. In a mode that has no sign-out it shows an explanation
/// instead, and for a visitor it renders nothing.
#[component]
pub fn SignOutButton() -> impl IntoView {
    let (auth, sign_out) = (use_auth(), use_sign_out());
    let on_press = move || {
        spawn_local(async move {
            if auth.has_unfinished_work().await { auth.0.is_asking_to_sign_out.set(true) } else { sign_out() }
        })
    };
    let why_not = |message: &'static str| styled(view! { <p class="hint">{message}</p> });
    let method = memo(move || auth.identity().map(|identity| identity.method));
    let is_busy = memo(move || auth.is_signing_out());
    let label = move || if is_busy.get() { "Signing out…" } else { "Sign out" };
    live(move || {
        method.get().map(|method| match method {
            Method::Basic => {
                why_not("There is no sign-out: your browser keeps the password until you close it.")
            }
            Method::Disabled => {
                why_not("Sign-in is turned off, so everyone who can reach this site may change it.")
            }
            Method::Proxy if auth.config().is_some_and(|config| config.lacks_sign_out) => {
                why_not("You are signed in by the proxy in front of this site. Sign out there.")
            }
            _ => styled(
                view! { <Button label icon=Icon::SIGN_OUT look=Look::Quiet disabled=is_busy on_press /> },
            ),
        })
    })
}

/// The confirmation dialog. It is separate from the button, which may be in a menu that closes.
#[component]
pub fn SignOutDialog() -> impl IntoView {
    let (open, sign_out) = (use_auth().0.is_asking_to_sign_out, use_sign_out());
    let sign_out_anyway = move || {
        open.set(false);
        sign_out();
    };
    view! {
        <Dialog title="Sign out now?" open>
            <div class="stack">
                <p>{UNFINISHED_WORK}</p>
                <div class="actions">
                    <Button label="Stay signed in" look=Look::Primary on_press=move || open.set(false) />
                    <Button label="Sign out anyway" on_press=sign_out_anyway />
                </div>
            </div>
        </Dialog>
    }
}

fn use_sign_out() -> impl Fn() + Copy + Send + Sync + 'static {
    let (auth, navigator, toasts) = (use_auth(), use_navigator(), use_toasts());
    move || {
        // Go home first. Otherwise a guarded page would send the next user through the login page and back to
        // itself.
        navigator.push("/");
        spawn_local(async move {
            if let Err(error) = auth.sign_out().await {
                toasts.failed(format!("You are still signed in. {error}"));
            }
        });
    }
}

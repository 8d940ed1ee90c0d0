//! The [`Auth`] handle, and its getters for the current user and the state of a sign-in.

use leptos::prelude::*;
use picket_auth_types::{
    App, Permission,
    auth::{AuthConfig, Method},
};
use picket_base_ui::navigation::with_query;

use crate::{
    client::Client,
    state::{AuthError, Identity, Phase},
    store::{Store, use_store},
};

/// The auth context: it tells who is signed in, and signs users in and out. It is `Copy`, so it can move into any
/// closure. Its getters are reactive.
#[derive(Clone, Copy)]
pub struct Auth(pub(crate) Store);

/// Returns the auth context. Call it in a component inside [`AuthProvider`](crate::AuthProvider).
pub fn use_auth() -> Auth {
    Auth(use_store())
}

impl Auth {
    /// Returns the server's sign-in configuration, or `None` until it has loaded.
    pub fn config(self) -> Option<AuthConfig> {
        self.0.config.get()
    }

    /// Returns the signed-in user, or `None` for a visitor. Read it where you load data, so that the data reloads
    /// after each sign-in and sign-out.
    pub fn identity(self) -> Option<Identity> {
        self.0.identity.get()
    }

    /// Returns whether someone is signed in.
    pub fn is_signed_in(self) -> bool {
        self.0.identity.read().is_some()
    }

    /// Returns whether the current user or visitor has `permission`. Use it only to choose what to show: the server
    /// decides what is allowed.
    pub fn can(self, permission: impl Permission) -> bool {
        self.has(permission.name())
    }

    /// Returns `true` until the server has first said whether someone is signed in.
    pub fn is_loading(self) -> bool {
        self.0.state.read().phase == Phase::Loading
    }

    /// Returns `true` while [`Self::sign_in`] waits for the server.
    pub fn is_signing_in(self) -> bool {
        matches!(self.0.state.read().phase, Phase::SigningIn | Phase::CheckingCode)
    }

    /// Returns `true` while [`Self::sign_out`] waits for the server.
    pub fn is_signing_out(self) -> bool {
        matches!(self.0.state.read().phase, Phase::SigningOut(_))
    }

    /// Returns `true` if the password was right and a one-time code is needed too. Call [`Self::sign_in`] again with
    /// the same password, and the code as `otp`.
    pub fn wants_code(self) -> bool {
        matches!(self.0.state.read().phase, Phase::AwaitingCode(_) | Phase::CheckingCode)
    }

    /// Returns why the last sign-in failed, or why the session ended.
    pub fn error(self) -> Option<AuthError> {
        self.0.state.read().error().cloned()
    }

    /// Returns the path of the login page, which will redirect to `return_path` after the sign-in. Neither path
    /// includes the sub-path of `<base href>`.
    pub fn login_path(self, return_path: &str) -> String {
        with_query(self.app().login_page, &[("returnUrl", return_path)])
    }

    /// Returns the URL that starts single sign-on. Give the link `rel="external"`, or the router treats it as one of
    /// the app's pages.
    pub fn single_sign_on_url(self, return_path: &str) -> String {
        self.client().route(&with_query("auth/login", &[("returnUrl", return_path)]))
    }

    /// Registers a signal that describes unfinished work in this tab, such as uploads. While `note` is `Some`, the
    /// login page shows it and opens single sign-on in a new tab, so that the work survives.
    /// [`SignOutButton`](crate::SignOutButton) also asks for confirmation.
    pub fn tell_of_waiting_work(self, note: Signal<Option<String>>) {
        self.0.unfinished_work.set_value(note);
    }

    /// Calls `forget` when the user signs out or a different user signs in. Use it to clear per-user state. It is
    /// not called when a session merely expires, so that the same user can sign in again and resume.
    pub fn on_person_left(self, forget: impl Fn() + 'static) {
        Effect::new(move |previous: Option<(Option<String>, bool)>| {
            let (person, was_signed_in) = previous.unwrap_or_default();
            let current = match &self.0.state.read().phase {
                Phase::SignedIn(session) => Some(session.identity.user.id.clone()),
                Phase::SignedOut(None) if was_signed_in => None,
                _ => person.clone(),
            };
            if person.is_some() && person != current {
                untrack(&forget);
            }
            (current, self.is_signed_in())
        });
    }

    pub(crate) fn app(self) -> impl std::ops::Deref<Target = App> {
        self.0.app.read_value()
    }

    pub(crate) fn client(self) -> Client {
        Client::new(self.0)
    }

    pub(crate) fn uses(self, method: Method) -> bool {
        self.0.uses(method)
    }

    pub(crate) fn lets_visitors_in(self) -> bool {
        self.0.config.read().as_ref().is_some_and(|config| config.public_read)
    }

    pub(crate) fn has_passkeys(self) -> bool {
        self.0.config.read().as_ref().is_some_and(|config| !config.lacks_passkeys)
    }

    fn has(self, permission: &str) -> bool {
        match &*self.0.identity.read() {
            Some(identity) => identity.has(permission),
            None => self.lets_visitors_in() && self.0.visitors_permissions().contains(&permission),
        }
    }
}

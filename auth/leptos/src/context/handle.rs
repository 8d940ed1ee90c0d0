//! What an app can ask about who is signed in.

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

/// Who is signed in, and the ways in and out. It is a cheap handle, to copy into any closure. Its getters are reactive.
#[derive(Clone, Copy)]
pub struct Auth(pub(crate) Store);

/// The context, in a component inside [`AuthProvider`](crate::AuthProvider).
pub fn use_auth() -> Auth {
    Auth(use_store())
}

impl Auth {
    /// How people sign in. `None` until the server has said.
    pub fn config(self) -> Option<AuthConfig> {
        self.0.config.get()
    }

    /// `None` for a visitor. Read it where you load data, and the data follows sign-ins and sign-outs.
    pub fn identity(self) -> Option<Identity> {
        self.0.identity.get()
    }

    /// Whether there is an [`Self::identity`].
    pub fn is_signed_in(self) -> bool {
        self.0.identity.read().is_some()
    }

    /// For choosing what to show. The server decides what is allowed.
    pub fn can(self, permission: impl Permission) -> bool {
        self.has(permission.name())
    }

    /// True until the server has first said who this is.
    pub fn is_loading(self) -> bool {
        self.0.state.read().phase == Phase::Loading
    }

    /// True while [`Self::sign_in`] waits for the server.
    pub fn is_signing_in(self) -> bool {
        matches!(self.0.state.read().phase, Phase::SigningIn | Phase::CheckingCode)
    }

    /// True while [`Self::sign_out`] waits for the server.
    pub fn is_signing_out(self) -> bool {
        matches!(self.0.state.read().phase, Phase::SigningOut(_))
    }

    /// The password was right. Sign in again with it, and with the code as `otp`.
    pub fn wants_code(self) -> bool {
        matches!(self.0.state.read().phase, Phase::AwaitingCode(_) | Phase::CheckingCode)
    }

    /// Why the last sign-in failed, or the session ended.
    pub fn error(self) -> Option<AuthError> {
        self.0.state.read().error().cloned()
    }

    /// The login page, set to come back to `return_path`. Neither path holds the sub-path of `<base href>`.
    pub fn login_path(self, return_path: &str) -> String {
        with_query(self.app().login_page, &[("returnUrl", return_path)])
    }

    /// Where single sign-on begins. Give the link `rel="external"`, or the router takes it for one of its own.
    pub fn single_sign_on_url(self, return_path: &str) -> String {
        self.client().route(&with_query("auth/login", &[("returnUrl", return_path)]))
    }

    /// While `note` says something, the login page shows it, and does single sign-on in a new tab so that
    /// work in this one survives. [`SignOutButton`](crate::SignOutButton) then asks before it signs out.
    pub fn tell_of_waiting_work(self, note: Signal<Option<String>>) {
        self.0.waiting_work.set_value(note);
    }

    /// Calls `forget` when a person signs out or another takes their place, but not when their session
    /// merely expires: unfinished work should wait for its owner, and for nobody else.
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

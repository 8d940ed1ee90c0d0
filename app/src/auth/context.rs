//! The state machine in a signal, shared through Leptos's context.

use leptos::prelude::*;
use picket_api::auth::{AuthConfig, Method, Permission, Secret};

use super::{
    confirmation::Confirmation,
    countdown::confirm_when_time_is_up,
    error::AuthError,
    session::Identity,
    state::{AuthEvent, AuthState, Phase},
    tabs::Tabs,
    token_store::TokenStore,
};

/// A cheap handle, to copy into any closure. Its getters are reactive.
#[derive(Clone, Copy)]
pub struct Auth {
    pub(super) state: RwSignal<AuthState>,
    pub(super) tokens: TokenStore,
    pub(super) tabs: Tabs,
    pub(super) confirmation: RwSignal<Option<Confirmation>>,
    // Memos, so that a view is not rebuilt, and its form emptied, by a change that does not concern it.
    config: Memo<Option<AuthConfig>>,
    identity: Memo<Option<Identity>>,
}

pub fn provide_auth() {
    let state = RwSignal::new(AuthState::default());
    let auth = Auth {
        state,
        tokens: TokenStore::load(),
        tabs: Tabs::open(),
        confirmation: RwSignal::new(None),
        config: Memo::new(move |_| state.read().config.clone()),
        identity: Memo::new(move |_| state.read().session().map(|session| session.identity.clone())),
    };
    provide_context(auth);
    confirm_when_time_is_up(auth);
    auth.start();
}

pub fn use_auth() -> Auth {
    expect_context()
}

impl Auth {
    /// The only place where the state changes.
    pub(super) fn dispatch(self, event: AuthEvent) {
        self.state.update(|state| *state = std::mem::take(state).apply(event));
    }

    pub fn config(self) -> Option<AuthConfig> {
        self.config.get()
    }

    /// `None` for a visitor. Read it where you load data, and the data follows sign-ins and sign-outs.
    pub fn identity(self) -> Option<Identity> {
        self.identity.get()
    }

    pub fn is_signed_in(self) -> bool {
        self.identity.read().is_some()
    }

    /// For choosing what to show. The server decides what is allowed.
    pub fn can(self, permission: Permission) -> bool {
        match &*self.identity.read() {
            Some(identity) => identity.permissions.contains(&permission),
            None => permission == Permission::Read && self.config().is_some_and(|config| config.public_read),
        }
    }

    pub fn is_loading(self) -> bool {
        self.state.read().phase == Phase::Loading
    }

    pub fn is_signing_in(self) -> bool {
        matches!(self.state.read().phase, Phase::SigningIn | Phase::CheckingCode)
    }

    pub fn wants_code(self) -> bool {
        matches!(self.state.read().phase, Phase::AwaitingCode(_) | Phase::CheckingCode)
    }

    pub fn uses(self, method: Method) -> bool {
        self.config.read().as_ref().is_some_and(|config| config.methods.contains(&method))
    }

    pub fn error(self) -> Option<AuthError> {
        self.state.read().error().cloned()
    }

    /// The bearer token, and a number that changes at every sign-in and sign-out.
    pub fn credential(self) -> (Option<Secret>, u32) {
        (self.tokens.token(), self.tokens.epoch())
    }

    /// Calls `forget` when a person signs out or another takes their place, but not when their session
    /// merely expires: unfinished work should wait for its owner, and for nobody else.
    pub fn on_person_left(self, forget: impl Fn() + 'static) {
        Effect::new(move |previous: Option<(Option<String>, bool)>| {
            let (person, was_signed_in) = previous.unwrap_or_default();
            let current = match &self.state.read().phase {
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
}

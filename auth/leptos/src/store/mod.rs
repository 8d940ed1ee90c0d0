//! The state that the HTTP client and the auth context share: the state machine in a signal, and the credential.

pub mod installed_app;
mod lock;
mod tabs;
mod tokens;

use futures::channel::oneshot;
use leptos::prelude::*;
use picket_auth_types::{
    App,
    auth::{AuthConfig, BrowserFacts, Method},
};
use picket_base_ui::reactive::memo;

pub use self::{
    lock::Lock,
    tabs::TabMessage,
    tokens::{fits_in_a_header, storage},
};
use self::{tabs::Tabs, tokens::TokenStore};
use crate::state::{AuthEvent, AuthState, Identity, Phase, Session};

#[derive(Clone, Copy)]
pub struct Store {
    pub app: StoredValue<App>,
    pub state: RwSignal<AuthState>,
    // These are memos, so that an unrelated change does not rebuild a view and empty its form.
    pub config: Memo<Option<AuthConfig>>,
    pub identity: Memo<Option<Identity>>,
    pub tokens: TokenStore,
    pub tabs: Tabs,
    /// What the server sees of this browser. It is kept out of `config`, because it changes with each sign-in.
    pub browser: StoredValue<BrowserFacts>,
    /// Whether the browser was seen to drop the media cookie.
    pub drops_cookies: RwSignal<bool>,
    /// The calls that wait for the renewal which is under way.
    pub awaiting_renewal: StoredValue<Vec<oneshot::Sender<Renewal>>>,
    /// Fires when a reply hints that the state is out of date.
    pub needs_refresh: Trigger,
    pub confirmation: RwSignal<Option<Confirmation>>,
    pub unfinished_work: StoredValue<Signal<Option<String>>>,
    /// Whether another tab has answered [`TabMessage::AnyWork`].
    pub other_tab_has_work: StoredValue<bool>,
    pub is_asking_to_sign_out: RwSignal<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Renewal {
    Done,
    Refused,
    Outage,
}

/// A call that is waiting for the "Confirm that it is you" dialog. Dropping this cancels the call.
pub struct Confirmation {
    pub reason: String,
    pub confirmed: oneshot::Sender<()>,
}

pub fn use_store() -> Store {
    use_context().expect("this must be used inside <AuthProvider>")
}

impl Store {
    pub fn new(app: App) -> Self {
        let state = RwSignal::new(AuthState::default());
        Self {
            app: StoredValue::new(app),
            state,
            config: memo(move || state.read().config.clone()),
            identity: memo(move || state.read().session().map(|session| session.identity.clone())),
            tokens: TokenStore::default(),
            tabs: Tabs::default(),
            browser: StoredValue::default(),
            drops_cookies: RwSignal::new(false),
            awaiting_renewal: StoredValue::default(),
            needs_refresh: Trigger::new(),
            confirmation: RwSignal::new(None),
            unfinished_work: StoredValue::new(Signal::stored(None)),
            other_tab_has_work: StoredValue::default(),
            is_asking_to_sign_out: RwSignal::new(false),
        }
    }

    /// Applies an event. This is the only place where the state changes.
    pub fn dispatch(self, event: AuthEvent) {
        self.state.update(|state| *state = std::mem::take(state).apply(event));
    }

    /// Returns the permissions that visitors have if they are let in.
    pub fn visitors_permissions(self) -> Vec<&'static str> {
        self.app.read_value().find_role(App::VISITOR).map(|role| role.permissions.clone()).unwrap_or_default()
    }

    pub fn uses(self, method: Method) -> bool {
        self.config.read().as_ref().is_some_and(|config| config.methods.contains(&method))
    }

    /// Returns whether a remembered device's cookie can be exchanged for a new token.
    pub fn can_renew(self) -> bool {
        let state = self.state.read_untracked();
        match &state.phase {
            Phase::SigningOut(_) => false,
            _ => state.session().is_some_and(Session::is_renewable) || self.browser.get_value().is_remembered,
        }
    }

    /// Whether the app has work in this tab, such as uploads, that signing out would stop.
    pub fn has_work(self) -> bool {
        self.unfinished_work.get_value().read_untracked().is_some()
    }

    pub fn expire(self) {
        self.tokens.replace(None);
        self.dispatch(AuthEvent::SessionExpired);
    }

    /// Asks the user to sign in again. When the dialog closes, it returns whether the same user did so.
    pub async fn confirm_identity(self, reason: String) -> bool {
        let person = move || self.identity.get_untracked().map(|identity| identity.user.id);
        let before = person();
        let (confirmed, answer) = oneshot::channel();
        self.confirmation.set(Some(Confirmation { reason, confirmed }));
        // A passkey may belong to someone else, in whose name the call must not be made.
        answer.await.is_ok() && person() == before
    }
}

//! Restoring and ending a session: each asks the server, then tells the state machine.

use gloo_timers::future::TimeoutFuture;
use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::auth::{AuthConfig, Method};
use picket_base_ui::reactive::on_change;

use super::{countdown::now, handle::Auth};
use crate::{
    client::ApiResult,
    state::{AuthEvent, RestoreFailure, Session},
    store::TabMessage,
};

/// How long a new tab waits for an open one to pass the token. A later answer still signs it in.
const HANDOVER_MILLISECONDS: u32 = 150;

fn uses_bearer_tokens(config: &AuthConfig) -> bool {
    config.methods.iter().all(|method| matches!(method, Method::Owner | Method::Token))
}

impl Auth {
    pub(crate) fn start(self) {
        self.0.tabs.join(move |message| self.hear(message));
        on_change(move || self.0.doubt.track(), move || self.refresh());
        spawn_local(async move {
            let handover = self.0.tokens.token().is_none().then(|| {
                self.0.tabs.send(&TabMessage::TokenWanted);
                TimeoutFuture::new(HANDOVER_MILLISECONDS)
            });
            let Some(config) = self.load_config().await else { return };
            if let Some(handover) = handover.filter(|_| uses_bearer_tokens(&config)) {
                handover.await;
            }
            self.restore(&config).await;
            // Single sign-on ends with a page load, so this is its only chance to tell the other tabs.
            if untrack(|| self.identity()).is_some_and(|identity| identity.method == Method::Oidc) {
                self.0.tabs.send(&TabMessage::SignedIn(None));
            }
        });
    }

    /// Asks the server again how to sign in and who we are. The page stays as it is meanwhile.
    pub fn refresh(self) {
        spawn_local(async move {
            if let Some(config) = self.load_config().await {
                self.restore(&config).await;
            }
        });
    }

    pub(crate) fn retry(self) {
        self.0.dispatch(AuthEvent::RestoreStarted);
        self.refresh();
    }

    async fn load_config(self) -> Option<AuthConfig> {
        let config = self.client().auth_config().await.ok();
        let outage = AuthEvent::RestoreFailed(RestoreFailure::Outage);
        self.0.dispatch(config.clone().map_or(outage, AuthEvent::ConfigLoaded));
        config
    }

    async fn restore(self, config: &AuthConfig) {
        let (token, epoch) = (self.0.tokens.token(), self.0.tokens.epoch());
        if token.is_none() && uses_bearer_tokens(config) {
            return self.0.dispatch(AuthEvent::RestoreFailed(RestoreFailure::NoSession));
        }
        let outcome = self.fetch_session().await;
        if epoch != self.0.tokens.epoch() {
            return; // Someone signed in or out while we waited, so this is old news.
        }
        match outcome {
            Ok(session) => self.0.dispatch(AuthEvent::RestoreSucceeded(session)),
            Err(error) if !error.is_unauthorized() => {
                self.0.dispatch(AuthEvent::RestoreFailed(RestoreFailure::Outage))
            }
            Err(_) if token.is_some() => self.0.expire(),
            Err(_) => self.0.dispatch(AuthEvent::RestoreFailed(RestoreFailure::NoSession)),
        }
    }

    pub(super) async fn fetch_session(self) -> ApiResult<Session> {
        Ok(Session::new(self.client().whoami().await?, now()))
    }

    /// Only the server ends a session. If it cannot be told, we stay signed in rather than pretend.
    pub async fn sign_out(self) -> ApiResult<()> {
        let provider_logout = match self.client().log_out().await {
            Ok(reply) => reply.redirect_url,
            Err(error) if error.is_unauthorized() => None,
            Err(error) => return Err(error),
        };
        self.forget_session();
        self.0.tabs.send(&TabMessage::SignedOut);
        if let Some(url) = provider_logout {
            _ = location().assign(&url);
        }
        Ok(())
    }

    fn forget_session(self) {
        self.0.tokens.replace(None);
        self.0.dispatch(AuthEvent::Logout);
    }

    fn hear(self, message: TabMessage) {
        let ours = self.0.tokens.token();
        match message {
            TabMessage::TokenWanted if ours.is_some() && untrack(|| self.is_signed_in()) => {
                self.0.tabs.send(&TabMessage::SignedIn(ours));
            }
            TabMessage::SignedIn(theirs) if theirs.is_none() || theirs != ours => {
                self.0.tokens.replace(theirs);
                self.refresh();
            }
            TabMessage::SignedOut => self.forget_session(),
            _ => {}
        }
    }
}

//! Restores a session, ends it, and keeps tabs in step. Each flow calls the server, and then sends an event to the
//! state machine.

use gloo_timers::future::TimeoutFuture;
use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::auth::{AuthConfig, Method};
use picket_base_ui::reactive::on_change;

use super::{expiry::now, handle::Auth};
use crate::{
    client::ApiResult,
    state::{AuthEvent, RestoreFailure, Session},
    store::{Renewal, TabMessage},
};

/// How long a tab waits for another to answer. A token that comes later still signs it in.
const HANDOVER_MILLISECONDS: u32 = 150;

fn uses_bearer_tokens(config: &AuthConfig) -> bool {
    config.methods.iter().all(|method| matches!(method, Method::Owner | Method::Token))
}

impl Auth {
    pub(crate) fn start(self) {
        self.0.tabs.join(move |message| self.on_tab_message(message));
        on_change(move || self.0.needs_refresh.track(), move || self.refresh());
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
            // Single sign-on finishes with a page load, so this is the only place to tell the other tabs about it.
            if untrack(|| self.identity())
                .is_some_and(|identity| matches!(identity.method, Method::Oidc | Method::Proxy))
            {
                self.0.tabs.send(&TabMessage::SignedIn(None));
            }
        });
    }

    /// Reloads the sign-in configuration and the current user from the server. The page does not change while it
    /// waits.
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
        match self.client().auth_config().await {
            Ok(mut config) => {
                let mut browser = config.browser.take().unwrap_or_default();
                // A proxy may strip its Basic credentials, in which case only the interceptor has noticed them.
                browser.sends_basic |= self.0.browser.get_value().sends_basic;
                self.0.browser.set_value(browser);
                self.0.dispatch(AuthEvent::ConfigLoaded(config.clone()));
                return Some(config);
            }
            Err(error) if error.is_from_proxy() && untrack(|| self.uses(Method::Proxy)) => self.0.expire(),
            Err(_) => self.0.dispatch(AuthEvent::RestoreFailed(RestoreFailure::Outage)),
        }
        None
    }

    async fn restore(self, config: &AuthConfig) {
        let failed = |why| self.0.dispatch(AuthEvent::RestoreFailed(why));
        for is_first_try in [true, false] {
            let (token, epoch) = (self.0.tokens.token(), self.0.tokens.epoch());
            if token.is_some() || !uses_bearer_tokens(config) {
                let outcome = self.fetch_session().await;
                match outcome {
                    // Someone signed in or out during the call, so its reply is out of date.
                    _ if epoch != self.0.tokens.epoch() && !self.is_waiting_with_a_token() => return,
                    _ if epoch != self.0.tokens.epoch() => return self.refresh(),
                    Ok(session) => return self.0.dispatch(AuthEvent::RestoreSucceeded(session)),
                    Err(error) if !error.is_unauthorized() => return failed(RestoreFailure::Outage),
                    Err(_) => {}
                }
            }
            if is_first_try && self.0.can_renew() {
                match self.client().renew(epoch).await {
                    Renewal::Done => continue,
                    Renewal::Outage => return failed(RestoreFailure::Outage),
                    Renewal::Refused if epoch != self.0.tokens.epoch() => return,
                    Renewal::Refused => {}
                }
            }
            return if token.is_some() { self.0.expire() } else { failed(RestoreFailure::NoSession) };
        }
    }

    /// Returns whether there is a token but no session yet. That happens when one of the app's calls renews the
    /// token before the first `whoami` returns.
    fn is_waiting_with_a_token(self) -> bool {
        untrack(|| self.is_loading()) && self.0.tokens.token().is_some()
    }

    /// Checks that the browser keeps the media cookie. A page cannot read that cookie, so it asks whether the server
    /// receives it.
    fn check_media_cookie(self) {
        if self.0.browser.get_value().has_media_cookie {
            self.0.drops_cookies.set(false);
        } else {
            spawn_local(async move {
                let Ok(config) = self.client().auth_config().await else { return };
                self.0.drops_cookies.set(!config.browser.unwrap_or_default().has_media_cookie);
            });
        }
    }

    pub(super) async fn fetch_session(self) -> ApiResult<Session> {
        let reply = self.client().whoami().await?;
        if matches!(reply.method, Method::Owner | Method::Token) {
            self.check_media_cookie();
        }
        Ok(Session::new(reply, now()))
    }

    /// Whether signing out would stop unfinished work, in this tab or another.
    pub(crate) async fn has_unfinished_work(self) -> bool {
        self.0.other_tab_has_work.set_value(false);
        self.0.tabs.send(&TabMessage::AnyWork);
        TimeoutFuture::new(HANDOVER_MILLISECONDS).await;
        self.0.has_work() || self.0.other_tab_has_work.get_value()
    }

    /// Signs out on the server and in every open tab. If the server cannot be reached, it returns the error and the
    /// user stays signed in.
    pub async fn sign_out(self) -> ApiResult<()> {
        self.0.dispatch(AuthEvent::LogoutStarted);
        let provider_logout = match self.client().log_out().await {
            Ok(reply) => reply.redirect_url,
            // After a proxy's 401 the server's session still exists, except in the `proxy` mode, which has none.
            Err(error)
                if error.is_unauthorized()
                    && (!error.is_from_proxy() || untrack(|| self.uses(Method::Proxy))) =>
            {
                None
            }
            Err(error) => {
                self.0.dispatch(AuthEvent::LogoutFailed);
                return Err(error);
            }
        };
        self.forget_session();
        self.0.tabs.send(&TabMessage::SignedOut);
        if let Some(url) = provider_logout {
            _ = location().assign(&url);
        }
        Ok(())
    }

    fn forget_session(self) {
        self.0.browser.update_value(|it| (it.is_remembered, it.has_media_cookie) = (false, false));
        self.0.tokens.replace(None);
        self.0.dispatch(AuthEvent::Logout);
    }

    fn on_tab_message(self, message: TabMessage) {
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
            TabMessage::AnyWork if self.0.has_work() => self.0.tabs.send(&TabMessage::HasWork),
            TabMessage::HasWork => self.0.other_tab_has_work.set_value(true),
            _ => {}
        }
    }
}

//! Signs in with a password, a token, a passkey or an invitation.

use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::{
    accounts::AcceptInvitation,
    auth::{Credentials, Method, Secret},
    error::Code,
    security::PasskeyAnswer,
};

use super::handle::Auth;
use crate::{
    client::{ApiError, ApiResult, Client},
    state::{AuthError, AuthEvent, Session},
    store::{TabMessage, fits_in_a_header, installed_app},
};

/// The credentials that a login form passes to [`Auth::sign_in`].
#[non_exhaustive]
pub enum Login {
    /// A password or an access key. The method is the first of
    /// [`AuthConfig::methods`](crate::types::auth::AuthConfig::methods), if that one takes a password.
    Password(Method, Credentials),
    /// The API token of the `token` mode.
    Token(Secret),
    /// A passkey: the browser's answer to `POST auth/passkey/challenge`.
    Passkey(PasskeyAnswer),
    /// The token of an invitation or reset link, with the password that the user has chosen.
    Invitation(AcceptInvitation),
}

impl Login {
    /// Sets "Keep me signed in", for the kinds of login that support it.
    pub(crate) fn remembering(mut self, remember: bool) -> Self {
        match &mut self {
            Self::Password(_, credentials) => credentials.remember = remember,
            Self::Passkey(answer) => answer.remember = remember,
            Self::Invitation(acceptance) => acceptance.remember = remember,
            Self::Token(_) => {}
        }
        self
    }

    /// Sends the credentials. Returns the new bearer token, or `None` if the server has set a session cookie
    /// instead.
    async fn send_credentials(&self, client: Client) -> ApiResult<Option<Secret>> {
        match self {
            Self::Password(Method::Owner, credentials) => {
                return Ok(Some(client.issue_token(credentials).await?.access_token));
            }
            Self::Token(token) => return Ok(Some(token.clone())),
            Self::Password(_, credentials) => client.log_in(credentials).await?,
            Self::Passkey(answer) => client.log_in_with_passkey(answer).await?,
            Self::Invitation(acceptance) => client.accept_invitation(acceptance).await?,
        }
        Ok(None)
    }

    fn explain(&self, error: ApiError) -> AuthError {
        match (error.code, self) {
            _ if error.is_from_proxy() => AuthError::ProxyRefused,
            _ if error.is_account_disabled() => AuthError::Other(error.detail),
            (Code::OtpRequired, _) => AuthError::CodeRequired,
            (Code::RateLimited, _) => AuthError::RateLimited { seconds: error.retry_after() },
            (Code::Unavailable | Code::Internal, _) => AuthError::Outage,
            (Code::Unauthorized, Self::Token(_)) => AuthError::WrongCredentials(Method::Token),
            (Code::InvalidCredentials, Self::Passkey(_)) => AuthError::UnknownPasskey,
            (Code::InvalidCredentials, Self::Password(method, Credentials { otp: None, .. })) => {
                AuthError::WrongCredentials(*method)
            }
            _ => AuthError::Other(error.detail),
        }
    }
}

impl Auth {
    /// Starts a sign-in. Follow its progress with [`Self::is_signing_in`], [`Self::wants_code`] and [`Self::error`].
    pub fn sign_in(self, login: Login) {
        self.0.dispatch(AuthEvent::LoginStarted);
        spawn_local(async move {
            match self.open_session(login).await {
                Ok(session) => self.0.dispatch(AuthEvent::LoginSucceeded(session)),
                Err(error) => {
                    self.0.tokens.replace(None);
                    self.0.dispatch(AuthEvent::LoginFailed(error));
                    self.refresh(); // The form may be one for a mode that the server has left.
                }
            }
        });
    }

    /// Cancels a sign-in that is waiting for a one-time code.
    pub fn cancel_login(self) {
        if untrack(|| self.wants_code()) {
            self.0.dispatch(AuthEvent::LoginCancelled);
        }
    }

    pub(crate) async fn open_session(self, login: Login) -> Result<Session, AuthError> {
        if matches!(&login, Login::Token(token) if !fits_in_a_header(token)) {
            return Err(AuthError::WrongCredentials(Method::Token));
        }
        let was_remembered = untrack(|| self.identity()).is_some_and(|identity| identity.remembered);
        let token = login.send_credentials(self.client()).await.map_err(|error| login.explain(error))?;
        let replaced = self.0.tokens.token().filter(|_| token.is_some());
        self.0.tokens.replace(token.clone());
        // Tell the other tabs before the first use of the new credential, which ends the old one. A pasted token is
        // not shared until the server has accepted it.
        let is_checked = !matches!(login, Login::Token(_));
        if is_checked {
            self.0.tabs.send(&TabMessage::SignedIn(token.clone()));
        }
        let outcome = self.fetch_session().await;
        // The server ends a replaced session or remembered device by itself. A replaced JWT must be revoked, or it
        // would still work after the next sign-out.
        if let Some(replaced) = replaced.filter(|_| !was_remembered) {
            _ = self.client().end_token(&replaced).await;
        }
        let session = outcome.map_err(|error| match token {
            None if error.is_unauthorized() => AuthError::CookieRefused,
            _ => login.explain(error),
        })?;
        self.0.browser.write_value().is_remembered = session.is_renewable();
        if session.is_renewable() {
            installed_app::note_own_device();
        }
        if !is_checked {
            self.0.tabs.send(&TabMessage::SignedIn(token));
        }
        Ok(session)
    }
}

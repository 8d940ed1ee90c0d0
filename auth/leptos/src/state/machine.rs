//! The auth state machine. It is pure: no browser, no network, no clock.

use picket_auth_types::auth::AuthConfig;

use super::{error::AuthError, session::Session};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct AuthState {
    pub config: Option<AuthConfig>,
    pub phase: Phase,
}

/// The stage of signing in. It is one enum, so that the state cannot hold both a user and an error.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Phase {
    #[default]
    Loading,
    /// The server could not be reached, so it is unknown whether anyone is signed in. The login page is not shown
    /// for this.
    Unreachable,
    SignedOut(Option<AuthError>),
    SigningIn,
    /// The password was right, and a second factor is due. Until it is given, this is a visitor.
    AwaitingCode(Option<AuthError>),
    CheckingCode,
    SignedIn(Session),
    /// The token has expired or soon will, and a new one is being fetched. Pages do not change meanwhile.
    Renewing(Session),
    /// A sign-out is in progress. The user stays signed in until the server confirms it.
    SigningOut(Session),
}

#[derive(Clone, Debug, PartialEq)]
pub enum AuthEvent {
    ConfigLoaded(AuthConfig),
    RestoreStarted,
    RestoreSucceeded(Session),
    RestoreFailed(RestoreFailure),
    LoginStarted,
    LoginSucceeded(Session),
    LoginFailed(AuthError),
    LoginCancelled,
    RenewalStarted,
    RenewalSucceeded {
        ends_at: i64,
    },
    /// The renewal failed because of an outage. A refused renewal is `SessionExpired`.
    RenewalFailed,
    LogoutStarted,
    LogoutFailed,
    Logout,
    SessionExpired,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RestoreFailure {
    NoSession,
    Outage,
}

/// Whether a guarded page may be shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    Pending,
    Granted,
    NeedsSignIn,
    Forbidden,
    Unknown,
}

impl AuthState {
    /// Returns the next state. An event that makes no sense in this phase, such as a late reply, changes nothing.
    pub fn apply(self, event: AuthEvent) -> Self {
        use AuthEvent::*;
        use Phase::*;
        use RestoreFailure::*;

        let phase = match (self.phase, event) {
            (phase, ConfigLoaded(config)) => return Self { phase, ..self }.with_config(config),

            (Unreachable, RestoreStarted) => Loading,
            (SigningOut(_), RestoreSucceeded(session)) => SigningOut(session),
            (_, RestoreSucceeded(session)) => SignedIn(session),
            (Loading | Unreachable, RestoreFailed(NoSession)) => SignedOut(None),
            (Loading, RestoreFailed(Outage)) => Unreachable,

            (SignedOut(_) | Unreachable, LoginStarted) => SigningIn,
            (SigningIn | CheckingCode, LoginSucceeded(session)) => SignedIn(session),
            (SigningIn, LoginFailed(AuthError::CodeRequired)) => AwaitingCode(None),
            (SigningIn, LoginFailed(error)) => SignedOut(Some(error)),

            (AwaitingCode(_), LoginStarted) => CheckingCode,
            (CheckingCode, LoginFailed(error)) => AwaitingCode(Some(error)),
            (AwaitingCode(_), LoginCancelled) => SignedOut(None),

            (SignedIn(session), RenewalStarted) => Renewing(session),
            (Renewing(session), RenewalSucceeded { ends_at }) => {
                SignedIn(Session { ends_at: Some(ends_at), ..session })
            }
            (Renewing(session), RenewalFailed) => SignedIn(session),

            (SignedIn(session) | Renewing(session), LogoutStarted) => SigningOut(session),
            (SigningOut(session), LogoutFailed) => SignedIn(session),
            (_, Logout) => SignedOut(None),
            (SignedIn(_) | Renewing(_), RestoreFailed(NoSession))
            | (SignedIn(_) | Renewing(_) | Loading | Unreachable, SessionExpired) => {
                SignedOut(Some(AuthError::SessionExpired))
            }

            (phase, _) => phase,
        };
        Self { phase, ..self }
    }

    fn with_config(self, config: AuthConfig) -> Self {
        let methods_changed = self.config.is_some_and(|old| old.methods != config.methods);
        let phase = match self.phase {
            phase @ Phase::SignedOut(Some(AuthError::SessionExpired)) => phase,
            // An error from the old mode's form does not apply to the new mode.
            Phase::SignedOut(Some(_)) | Phase::AwaitingCode(_) if methods_changed => {
                Phase::SignedOut(Some(AuthError::MethodChanged))
            }
            phase => phase,
        };
        Self { config: Some(config), phase }
    }

    pub fn session(&self) -> Option<&Session> {
        match &self.phase {
            Phase::SignedIn(session) | Phase::Renewing(session) | Phase::SigningOut(session) => Some(session),
            _ => None,
        }
    }

    pub fn error(&self) -> Option<&AuthError> {
        match &self.phase {
            Phase::SignedOut(error) | Phase::AwaitingCode(error) => error.as_ref(),
            _ => None,
        }
    }

    /// Decides access to a page that `needs` a permission. With `None`, being signed in is enough.
    pub fn access(&self, needs: Option<&str>, visitors_have: &[&str]) -> Access {
        let is_public = needs.is_some_and(|permission| visitors_have.contains(&permission))
            && self.config.as_ref().is_some_and(|config| config.public_read);
        match &self.phase {
            Phase::Loading => Access::Pending,
            _ if is_public => Access::Granted,
            Phase::Unreachable => Access::Unknown,
            Phase::SignedOut(_) | Phase::SigningIn | Phase::AwaitingCode(_) | Phase::CheckingCode => {
                Access::NeedsSignIn
            }
            Phase::SignedIn(session) | Phase::Renewing(session) | Phase::SigningOut(session) => match needs {
                Some(permission) if !session.identity.has(permission) => Access::Forbidden,
                _ => Access::Granted,
            },
        }
    }
}

#[cfg(test)]
mod tests;

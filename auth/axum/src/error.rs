//! The crate's errors, and their mapping to HTTP responses.

use std::{fmt, time::Duration};

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use picket_auth_types::error::{Code, CredentialFault};
use picket_base::error::ErrorReply;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Every way in which a request or a command can fail. The strings are messages for the caller, who sees only the
/// outermost context of `Unavailable`, and nothing of `Internal`. The causes go to the log.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{detail}")]
    Unauthorized { fault: CredentialFault, detail: &'static str, challenge: Challenge },
    #[error("Invalid credentials")]
    InvalidCredentials,
    #[error("Give the code from your authenticator app, or a recovery code")]
    OtpRequired,
    #[error("That code is wrong, or has been used")]
    InvalidOtp,
    #[error("{0}")]
    Forbidden(String),
    #[error("{}", .0.message())]
    Blocked(BlockReason),
    #[error("{0}")]
    SignInAgain(&'static str),
    #[error("This request came from another site, so it was refused")]
    CrossOrigin,
    #[error("{0}")]
    NotFound(String),
    #[error("This route does not take that method")]
    MethodNotAllowed,
    #[error("{0}")]
    Conflict(String),
    #[error("{0}")]
    InvalidRequest(String),
    #[error("Too many attempts. Try again in {} seconds", retry_after.as_secs())]
    RateLimited { retry_after: Duration },
    #[error("{0:#}")]
    Unavailable(anyhow::Error),
    #[error("{0:#}")]
    Internal(anyhow::Error),
}

/// Why a user with a valid credential may not sign in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BlockReason {
    Disabled,
    Removed,
    NoRole,
}

impl BlockReason {
    pub fn message(self) -> &'static str {
        match self {
            Self::Disabled => "This account is disabled. An admin can enable it again",
            Self::Removed => "This account was removed. An admin can let it back in",
            Self::NoRole => "This account is in no group that has a role here. An admin can add it to one",
        }
    }
}

/// The scheme that a 401 names in `WWW-Authenticate`. The middleware adds the realm, since it knows the app's name.
#[derive(Clone, Copy, Debug)]
pub enum Challenge {
    Bearer,
    Basic,
}

impl Error {
    pub fn internal(cause: impl Into<anyhow::Error>) -> Self {
        Self::Internal(cause.into())
    }

    pub fn unavailable(service: &'static str, cause: impl Into<anyhow::Error>) -> Self {
        Self::Unavailable(cause.into().context(format!("{service} is unavailable")))
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let reply = |status, code: Code| ErrorReply::new(status, code, &self);
        let challenged = |code, scheme: &str| {
            reply(StatusCode::UNAUTHORIZED, code).with_header(header::WWW_AUTHENTICATE, scheme)
        };
        match &self {
            Self::Unauthorized { fault, challenge: Challenge::Basic, .. } => {
                challenged(Code::Unauthorized, "Basic").with_error_code(fault)
            }
            Self::Unauthorized { fault, .. } => {
                challenged(Code::Unauthorized, "Bearer").with_error_code(fault)
            }
            Self::InvalidCredentials | Self::InvalidOtp => challenged(Code::InvalidCredentials, "Bearer"),
            Self::Blocked(_) => challenged(Code::InvalidCredentials, "Bearer")
                .with_error_code(CredentialFault::AccountDisabled),
            Self::OtpRequired => challenged(Code::OtpRequired, "Bearer"),
            Self::SignInAgain(_) => reply(StatusCode::FORBIDDEN, Code::ReauthenticationRequired),
            Self::Forbidden(_) => reply(StatusCode::FORBIDDEN, Code::Forbidden),
            Self::CrossOrigin => reply(StatusCode::FORBIDDEN, Code::CrossOrigin),
            Self::NotFound(_) => reply(StatusCode::NOT_FOUND, Code::NotFound),
            Self::MethodNotAllowed => reply(StatusCode::METHOD_NOT_ALLOWED, Code::MethodNotAllowed),
            Self::Conflict(_) => reply(StatusCode::CONFLICT, Code::Conflict),
            Self::InvalidRequest(_) => reply(StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidRequest),
            Self::RateLimited { retry_after } => reply(StatusCode::TOO_MANY_REQUESTS, Code::RateLimited)
                .with_header(header::RETRY_AFTER, retry_after.as_secs()),
            Self::Unavailable(cause) => ErrorReply::unavailable(cause),
            Self::Internal(cause) => ErrorReply::internal(cause),
        }
        .into_response()
    }
}

impl From<sqlx::Error> for Error {
    fn from(cause: sqlx::Error) -> Self {
        if picket_base::db::is_outage(&cause) {
            let words = picket_base::db::describe_outage(&cause);
            Self::Unavailable(anyhow::Error::new(cause).context(words))
        } else {
            Self::internal(cause)
        }
    }
}

impl picket_base::db::Retryable for Error {
    fn is_temporary(&self) -> bool {
        matches!(self, Self::Unavailable(_))
    }
}

impl From<tokio::task::JoinError> for Error {
    fn from(cause: tokio::task::JoinError) -> Self {
        Self::internal(cause)
    }
}

/// An error from the sign-in system. It displays as a message for the operator. As an HTTP response, it has a status
/// and the body `{"detail", "code"}`.
pub struct AuthError(pub(crate) Error);

impl AuthError {
    /// Creates a 503, for a [`SignInMode`](crate::SignInMode) whose back end cannot be reached. The caller sees the
    /// name of the `service`, and the `cause` is logged. It signs nobody out.
    pub fn unavailable(
        service: &'static str,
        cause: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        Self(Error::unavailable(service, anyhow::Error::from_boxed(cause.into())))
    }

    pub(crate) fn internal(cause: anyhow::Error) -> Self {
        Self(Error::Internal(cause))
    }
}

impl From<Error> for AuthError {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<AuthError> for Error {
    fn from(error: AuthError) -> Self {
        error.0
    }
}

impl fmt::Display for AuthError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, formatter)
    }
}

/// Prints the same message as `Display`, since this is what a `main` that returns the error shows.
impl fmt::Debug for AuthError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for AuthError {}

impl IntoResponse for AuthError {
    fn into_response(self) -> Response {
        self.0.into_response()
    }
}

//! Every way in which a request or a command can fail, and the one mapping to a status, a code and words.

use std::fmt;
use std::time::Duration;

use axum::Json;
use axum::http::StatusCode;
use axum::http::header;
use axum::response::AppendHeaders;
use axum::response::IntoResponse;
use axum::response::Response;
use picket_auth_types::error::Code;
use picket_auth_types::error::CredentialFault;
use picket_auth_types::error::ErrorBody;
use picket_auth_types::fill;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The strings are words for the caller. Of `Unavailable` they see the outermost context only,
/// and of `Internal` nothing; the causes go to the log.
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
    #[error("{}", .0.words())]
    ShutOut(ShutOut),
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

/// Why someone who has proved who they are is not let in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShutOut {
    Disabled,
    Removed,
    NoRole,
}

impl ShutOut {
    pub fn words(self) -> &'static str {
        match self {
            Self::Disabled => "This account is disabled. An admin can enable it again",
            Self::Removed => "This account was removed. An admin can let it back in",
            Self::NoRole => "This account is in no group that has a role here. An admin can add it to one",
        }
    }
}

/// The kind of credential that a 401 asks for. The layer, which knows the app's name, adds the realm.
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

    fn status_and_code(&self) -> (StatusCode, Code) {
        match self {
            Self::Unauthorized { .. } => (StatusCode::UNAUTHORIZED, Code::Unauthorized),
            Self::InvalidCredentials | Self::InvalidOtp | Self::ShutOut(_) => {
                (StatusCode::UNAUTHORIZED, Code::InvalidCredentials)
            }
            Self::OtpRequired => (StatusCode::UNAUTHORIZED, Code::OtpRequired),
            Self::SignInAgain(_) => (StatusCode::FORBIDDEN, Code::ReauthenticationRequired),
            Self::Forbidden(_) => (StatusCode::FORBIDDEN, Code::Forbidden),
            Self::CrossOrigin => (StatusCode::FORBIDDEN, Code::CrossOrigin),
            Self::NotFound(_) => (StatusCode::NOT_FOUND, Code::NotFound),
            Self::MethodNotAllowed => (StatusCode::METHOD_NOT_ALLOWED, Code::MethodNotAllowed),
            Self::Conflict(_) => (StatusCode::CONFLICT, Code::Conflict),
            Self::InvalidRequest(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidRequest),
            Self::RateLimited { .. } => (StatusCode::TOO_MANY_REQUESTS, Code::RateLimited),
            Self::Unavailable(_) => (StatusCode::SERVICE_UNAVAILABLE, Code::Unavailable),
            Self::Internal(_) => (StatusCode::INTERNAL_SERVER_ERROR, Code::Internal),
        }
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let (status, code) = self.status_and_code();
        if status.is_server_error() {
            // Debug-quoted: a cause may hold text from a user or another server.
            tracing::error!(cause = ?self.to_string(), "request failed");
        }
        let detail = match &self {
            Self::Unavailable(cause) => format!("{cause}. Try again in a moment"),
            Self::Internal(_) => "Something went wrong on the server. Its log says what".to_owned(),
            _ => self.to_string(),
        };
        let error_code = match self {
            Self::Unauthorized { fault, .. } => Some(fault),
            Self::ShutOut(_) => Some(CredentialFault::AccountDisabled),
            _ => None,
        };
        let header = match self {
            Self::Unauthorized { challenge: Challenge::Basic, .. } => {
                Some((header::WWW_AUTHENTICATE, "Basic".to_owned()))
            }
            Self::RateLimited { retry_after } => {
                Some((header::RETRY_AFTER, retry_after.as_secs().to_string()))
            }
            _ => {
                (status == StatusCode::UNAUTHORIZED).then(|| (header::WWW_AUTHENTICATE, "Bearer".to_owned()))
            }
        };
        (status, AppendHeaders(header), Json(fill!(ErrorBody { detail, code, error_code }))).into_response()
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

/// A refusal or a failure. It prints as words for the host, and as a reply is `{"detail", "code"}` with its status.
pub struct AuthError(pub(crate) Error);

impl AuthError {
    /// A 503, for a [`SignInMode`](crate::SignInMode) that cannot tell just now. The caller hears the name of
    /// the `service`, and the log gets the `cause`. Nobody is signed out by it.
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

/// The same words, since this is what a `main` that returns it prints.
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

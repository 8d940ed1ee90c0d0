//! The JSON body of every error response.

use serde::{Deserialize, Serialize};

/// The body of every error response. Give your own errors this shape, and the client displays their messages too.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorBody {
    /// A message to show the user.
    pub detail: String,
    /// A stable code for a program to match on.
    pub code: Code,
    /// What was wrong with the credential. It comes with `unauthorized`, and with `invalid_credentials` for a disabled
    /// account.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_code: Option<CredentialFault>,
}

/// A stable name for a program to match on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// 401: the request's credential is missing or invalid.
    Unauthorized,
    /// 401: a wrong name, password or code.
    InvalidCredentials,
    /// 401: repeat the request with `otp`.
    OtpRequired,
    /// 403: the caller lacks a permission.
    Forbidden,
    /// 403: sign in again, and repeat the call.
    ReauthenticationRequired,
    /// 403: CSRF protection refused a request that came from another site.
    CrossOrigin,
    /// 404: there is no such thing.
    NotFound,
    /// 405: the route does not take this HTTP method.
    MethodNotAllowed,
    /// 409: the request conflicts with the current state.
    Conflict,
    /// 422: the request's parameters or body are invalid.
    InvalidRequest,
    /// 429: a rate limit was reached. `Retry-After` says for how long.
    RateLimited,
    /// 503: the database or another service is down. An outage is never a 401.
    Unavailable,
    /// 500: the server failed, and its log says why.
    Internal,
    /// A code of the app's own, or none.
    #[default]
    #[serde(other)]
    Other,
}

/// What was wrong with the credential of a request that needed one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[non_exhaustive]
pub enum CredentialFault {
    /// The request had no credential.
    MissingToken,
    /// The `Authorization` header cannot be read.
    MalformedHeader,
    /// The credential is wrong, expired or revoked.
    InvalidToken,
    /// The password or passkey was right, but the account is disabled or blocked.
    AccountDisabled,
}

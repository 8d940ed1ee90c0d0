//! The one shape of every failure.

use serde::{Deserialize, Serialize};

/// The body of every refusal. Give your own errors this shape, and the client puts them in words too.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorBody {
    /// Words for a person.
    pub detail: String,
    /// For a program.
    pub code: Code,
    /// With `unauthorized`, and with `invalid_credentials` for an account that is disabled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_code: Option<CredentialFault>,
}

/// A stable name for a program to match on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// 401: the request's credential is missing or no good.
    Unauthorized,
    /// 401: a wrong name, password or code.
    InvalidCredentials,
    /// 401: send the same again, with `otp`.
    OtpRequired,
    /// 403
    Forbidden,
    /// 403: sign in again, and repeat the call.
    ReauthenticationRequired,
    /// 403: another site had the browser send it.
    CrossOrigin,
    /// 404
    NotFound,
    /// 405
    MethodNotAllowed,
    /// 409
    Conflict,
    /// 422
    InvalidRequest,
    /// 429, with `Retry-After`.
    RateLimited,
    /// 503. An outage is never a 401.
    Unavailable,
    /// 500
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
    /// There was none.
    MissingToken,
    /// The `Authorization` header cannot be read.
    MalformedHeader,
    /// It is wrong, expired or revoked.
    InvalidToken,
    /// The password or passkey was right, but its account is shut out.
    AccountDisabled,
}

//! The one shape of every failure: that of the sign-in crates, with the library's codes too.

pub use picket_auth_types::error::CredentialFault;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct ErrorBody {
    /// Words for a person.
    pub detail: String,
    pub code: Code,
    /// Only with `unauthorized`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_code: Option<CredentialFault>,
}

/// A stable name for a program to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub enum Code {
    Unauthorized,
    InvalidCredentials,
    OtpRequired,
    Forbidden,
    ReauthenticationRequired,
    CrossOrigin,
    NotFound,
    MethodNotAllowed,
    RequestTimeout,
    Conflict,
    PreconditionFailed,
    TooLarge,
    UnsupportedType,
    RangeNotSatisfiable,
    InvalidRequest,
    InvalidImage,
    InvalidTag,
    InvalidQuery,
    RateLimited,
    Unavailable,
    /// Also what a client makes of a code that is newer than it is.
    #[serde(other)]
    Internal,
}

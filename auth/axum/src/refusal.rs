//! The three ways in which a credential can be at fault.

use picket_auth_types::error::CredentialFault;

use crate::error::{Challenge, Error};

pub const MISSING_HEADER: &str = "Missing Authorization header";
pub const SESSION_ENDED: &str = "The session has ended. Sign in again";

pub fn missing(detail: &'static str) -> Error {
    Error::Unauthorized { fault: CredentialFault::MissingToken, detail, challenge: Challenge::Bearer }
}

pub fn malformed() -> Error {
    let detail = "Invalid Authorization header format. Expected: Bearer {token}";
    Error::Unauthorized { fault: CredentialFault::MalformedHeader, detail, challenge: Challenge::Bearer }
}

pub fn invalid(detail: &'static str) -> Error {
    Error::Unauthorized { fault: CredentialFault::InvalidToken, detail, challenge: Challenge::Bearer }
}

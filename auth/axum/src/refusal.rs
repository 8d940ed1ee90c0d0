//! Builds the 401s for a missing, malformed or invalid credential, and logs why a request was refused.

use std::{
    collections::BTreeMap,
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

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

/// Logs a warning at most every ten seconds for each `cause`. Use it for a refusal that repeats with every request, or
/// that anyone can provoke. The `cause` names the setting to fix, and `seen` is what was received.
pub fn warn_throttled(cause: &'static str, seen: &str) {
    const EVERY: Duration = Duration::from_secs(10);
    static LAST_LOGGED: Mutex<BTreeMap<&str, Instant>> = Mutex::new(BTreeMap::new());
    let mut last_logged = LAST_LOGGED.lock().unwrap_or_else(PoisonError::into_inner);
    if last_logged.get(cause).is_none_or(|then| then.elapsed() >= EVERY) {
        last_logged.insert(cause, Instant::now());
        tracing::warn!(seen = &seen[..seen.floor_char_boundary(500)], "{cause}");
    }
}

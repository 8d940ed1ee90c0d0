//! Random tokens, and the hashes that are stored in their place.

use picket_auth_types::auth::Secret;
use picket_base::random;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

/// 32 random bytes, as 64 hex characters.
pub fn new_token() -> Secret {
    random::token().into()
}

/// A token's SHA-256 in hex. Tokens are too long to guess, so they need no slow hash or salt.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TokenHash(String);

impl TokenHash {
    pub fn of(token: &str) -> Self {
        Self(hex::encode(Sha256::digest(token)))
    }

    pub fn from_stored(hash: String) -> Self {
        Self(hash)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Compares in constant time. Hashing first hides the length too.
pub fn secrets_match(given: impl AsRef<[u8]>, expected: impl AsRef<[u8]>) -> bool {
    Sha256::digest(given).as_slice().ct_eq(Sha256::digest(expected).as_slice()).into()
}

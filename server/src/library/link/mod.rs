//! A share link as it is stored.

mod rows;
mod terms;

use picket_base::{clock::now_ms, random, version};
use serde::{Deserialize, Serialize};

use self::terms::Terms;
use super::{id::is_hex, person::Person};
use crate::error::Error;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Link {
    pub id: String,
    /// The secret in its address.
    pub token: String,
    pub created_at: i64,
    #[serde(flatten)]
    pub terms: Terms,
    pub last_opened_at: Option<i64>,
    pub uploads: u64,
    pub uploaded_bytes: u64,
}

impl Link {
    pub fn new(maker: Person, signature: String) -> Self {
        Self {
            id: hex::encode(random::bytes::<8>()),
            token: hex::encode(random::bytes::<16>()),
            created_at: now_ms(),
            terms: Terms::new(maker, signature),
            last_opened_at: None,
            uploads: 0,
            uploaded_bytes: 0,
        }
    }

    /// Covers its settings, and not what guests have done with it.
    pub fn version(&self) -> String {
        version::of(&(&self.id, &self.terms))
    }

    pub fn has_expired(&self) -> bool {
        self.terms.expires_at.is_some_and(|end| end <= now_ms())
    }

    /// Whether its maker may still share is for the caller to find out.
    pub fn is_open(&self) -> bool {
        !self.terms.is_paused && !self.has_expired()
    }
}

pub fn is_id(text: &str) -> bool {
    is_hex(text, 16)
}

pub fn is_token(text: &str) -> bool {
    is_hex(text, 32)
}

/// The one answer for a link that is wrong, has ended, or is someone else's.
pub fn no_such_link() -> Error {
    Error::NotFound("This link is not available".into())
}

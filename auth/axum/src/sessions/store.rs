//! Where sessions are kept.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, Result},
    identity::Identity,
    token::TokenHash,
};

/// One signed-in browser. Stored as JSON under these field names; times are Unix milliseconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Session {
    /// The user's id.
    pub subject: String,
    pub created_at: i64,
    /// When the person last gave proof. With single sign-on, that may be long before the session began.
    pub signed_in_at: i64,
    pub last_used: i64,
    pub expires_at: i64,
    pub client_ip: String,
    pub user_agent: String,
    #[serde(default)]
    pub by_passkey: bool,
    /// From an OIDC sign-in: where the browser goes to sign out at the provider too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sign_out_url: Option<String>,
}

impl Session {
    /// Adds what the session knows to the identity of its user.
    pub fn complete(&self, token: TokenHash, identity: Identity) -> Identity {
        let (expires_at, signed_in_at) = (Some(self.expires_at), Some(self.signed_in_at));
        Identity {
            expires_at,
            signed_in_at,
            credential: Some(token),
            by_passkey: self.by_passkey,
            ..identity
        }
    }

    pub(super) fn to_json(&self) -> Result<String> {
        serde_json::to_string(self).map_err(Error::internal)
    }

    /// A record that cannot be read is no session.
    pub(super) fn from_json(json: &str) -> Option<Self> {
        serde_json::from_str(json).ok()
    }
}

/// A store may hold a session past its expiry for a while; `Sessions` does the judging.
/// An outage is `Error::Unavailable`, never an empty answer.
#[async_trait]
pub trait SessionStore: Send + Sync {
    async fn insert(&self, token: &TokenHash, session: &Session) -> Result<()>;

    /// Does nothing if the session is gone, so that a request in flight cannot undo a sign-out.
    async fn update(&self, token: &TokenHash, session: &Session) -> Result<()>;

    async fn load(&self, token: &TokenHash) -> Result<Option<Session>>;

    async fn remove(&self, token: &TokenHash) -> Result<()>;

    /// One subject's sessions, in no order.
    async fn list(&self, subject: &str) -> Result<Vec<(TokenHash, Session)>>;

    /// Signs a subject out everywhere, or everywhere else. Only an outage of the database can stop it.
    async fn remove_all(&self, subject: &str, except: Option<&TokenHash>) -> Result<()>;
}

impl dyn SessionStore {
    pub async fn ping(&self) -> Result<()> {
        self.load(&TokenHash::of("")).await.map(drop)
    }
}

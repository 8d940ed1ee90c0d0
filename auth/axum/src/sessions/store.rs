//! Where sessions are kept.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};

use super::Lifetime;
use crate::{
    client::Client,
    error::{Error, Result},
    identity::Identity,
    token::TokenHash,
};

/// One signed-in browser. Stored as JSON under these field names; times are Unix milliseconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    /// The provider's `sid`, by which it tells of a sign-out there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub provider_session: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub remembered: bool,
    /// For the owner's devices.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub turns: Option<Turns>,
}

/// How often a device's cookie has been replaced.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Turns {
    pub count: u64,
    /// When, latest first, as far back as it matters.
    pub times: Vec<i64>,
}

impl Session {
    pub fn new(identity: &Identity, client: &Client, lifetime: Lifetime, now: i64) -> Self {
        Self {
            subject: identity.user.id.clone(),
            created_at: now,
            signed_in_at: identity.signed_in_at.map_or(now, |then| then.min(now)),
            last_used: now,
            expires_at: lifetime.expiry(now, now),
            client_ip: client.address.to_string(),
            user_agent: client.user_agent(),
            by_passkey: identity.by_passkey,
            ..Self::default()
        }
    }

    /// One that is remembered also goes by today's `long` lifetime, which the host may have cut or turned off.
    pub fn is_live(&self, long: Option<Lifetime>, now: i64) -> bool {
        let by_today = || {
            long.is_some_and(|long| {
                self.created_at >= long.valid_from && now < long.expiry(self.created_at, self.last_used)
            })
        };
        now < self.expires_at && (!self.remembered || by_today())
    }

    pub fn note_use(&mut self, client: &Client, lifetime: Lifetime, now: i64) {
        (self.last_used, self.expires_at) = (now, lifetime.expiry(self.created_at, now));
        self.client_ip = client.address.to_string();
    }

    /// Adds what the session knows to the identity of its user.
    pub fn complete(&self, token: TokenHash, identity: Identity) -> Identity {
        let (expires_at, signed_in_at) = (Some(self.expires_at), Some(self.signed_in_at));
        Identity {
            expires_at,
            signed_in_at,
            credential: Some(token),
            by_passkey: self.by_passkey,
            remembered: self.remembered,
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

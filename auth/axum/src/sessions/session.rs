//! What is stored about one signed-in browser, and how long it lasts.

use picket_base::{
    clock::{DAY, MINUTE, SECOND, now_ms},
    db::Db,
};
use serde::{Deserialize, Serialize};

use crate::{
    credentials::{identity::Identity, token::TokenHash},
    db::Values,
    error::{Error, Result},
    request::client::Client,
};

/// One signed-in browser. Stored as JSON under these field names; times are Unix milliseconds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Session {
    /// The user's id.
    pub subject: String,
    pub created_at: i64,
    /// When the user last authenticated. With single sign-on, that may be long before the session began.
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
    /// The provider's `sid`, which its back-channel logout refers to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub provider_session: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub remembered: bool,
    /// Set only for the owner's remembered devices.
    #[serde(default, rename = "turns", skip_serializing_if = "Option::is_none")]
    pub renewals: Option<Renewals>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub confirmation: Option<Confirmation>,
}

/// Links a session to the one that it replaces, when a user signs in again in the same browser.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Confirmation {
    pub first_session: TokenHash,
    /// 1 for the session that replaces the first, and so on.
    pub count: u32,
    /// Whether the browser has used this session, and the earlier ones have ended.
    pub is_complete: bool,
}

/// How often a device's cookie has been replaced.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Renewals {
    pub count: u64,
    /// The times of the last few renewals, latest first.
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

    /// Whether the session is still valid. A remembered one must also be within the current `long` lifetime, which the
    /// operator may have shortened or turned off.
    pub fn is_live(&self, long: Option<Lifetime>, now: i64) -> bool {
        let by_today = || {
            long.is_some_and(|long| {
                self.created_at >= long.valid_from && now < long.expiry(self.created_at, self.last_used)
            })
        };
        now < self.expires_at && (!self.remembered || by_today())
    }

    /// Returns an id that all the sessions of one browser share. `token` is this session's.
    pub fn browser_id<'a>(&'a self, token: &'a TokenHash) -> &'a TokenHash {
        self.confirmation.as_ref().map_or(token, |confirmation| &confirmation.first_session)
    }

    pub(super) fn confirmations(&self) -> u32 {
        self.confirmation.as_ref().map_or(0, |confirmation| confirmation.count)
    }

    /// Returns the `Confirmation` for a session that will replace this one. `token` is this session's.
    pub fn next_confirmation(&self, token: &TokenHash) -> Confirmation {
        let first_session = self.browser_id(token).clone();
        Confirmation { first_session, count: self.confirmations() + 1, is_complete: false }
    }

    /// Takes the later of each field that can change, so that the order in which changes are saved does not matter.
    pub(super) fn merged_with(mut self, other: Option<Self>) -> Self {
        let Some(other) = other else { return self };
        if other.last_used > self.last_used {
            (self.last_used, self.expires_at, self.client_ip) =
                (other.last_used, other.expires_at, other.client_ip);
        }
        self.by_passkey |= other.by_passkey;
        self.renewals = self.renewals.into_iter().chain(other.renewals).max_by_key(|it| it.count);
        self.confirmation =
            self.confirmation.into_iter().chain(other.confirmation).max_by_key(|it| it.is_complete);
        self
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

    /// Parses a stored record. One that cannot be read counts as no session.
    pub(super) fn from_json(json: &str) -> Option<Self> {
        serde_json::from_str(json).ok()
    }
}

const LAST_TURNED_OFF: &str = "remembering_off_at";

/// How long a session lasts, in milliseconds. If the first two fields are equal, use does not extend it.
#[derive(Clone, Copy)]
pub struct Lifetime {
    pub since_last_use: i64,
    pub at_most: i64,
    /// A session from before this time has ended.
    pub valid_from: i64,
}

impl Lifetime {
    pub const LONGEST_SLIDE: i64 = 90 * DAY;

    pub fn fixed(seconds: u32) -> Self {
        let lifetime = i64::from(seconds) * SECOND;
        Self { since_last_use: lifetime, at_most: lifetime, valid_from: 0 }
    }

    pub fn sliding(seconds: u32) -> Self {
        Self { since_last_use: i64::from(seconds) * SECOND, at_most: Self::LONGEST_SLIDE, valid_from: 0 }
    }

    /// Returns the lifetime of remembered sessions, if they are on. Those that ended when the operator turned them off
    /// do not come back.
    pub async fn remembered(seconds: Option<u32>, db: &Db) -> Result<Option<Self>> {
        match seconds {
            None => Ok(None),
            Some(0) => db.set_value(LAST_TURNED_OFF, &now_ms().to_string()).await.map(|()| None),
            Some(seconds) => {
                let valid_from = db.value(LAST_TURNED_OFF).await?.and_then(|time| time.parse().ok());
                Ok(Some(Self { valid_from: valid_from.unwrap_or_default(), ..Self::sliding(seconds) }))
            }
        }
    }

    pub(super) fn expiry(self, created_at: i64, now: i64) -> i64 {
        (now + self.since_last_use).min(created_at + self.at_most)
    }

    /// How often a session's use is recorded, so that a page of many requests does not cause as many writes.
    pub(super) fn granularity(self) -> i64 {
        (self.since_last_use / 100).min(MINUTE)
    }
}

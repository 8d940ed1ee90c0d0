//! Remembers a sign-in while the browser is away at the provider.
//!
//! The state is kept in a cookie. That ties the callback to the browser that began it, lets any replica finish it, and
//! gives an attacker no way to fill the database. Each sign-in has its own cookie, so that several tabs work.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use openidconnect::{CsrfToken, Nonce, PkceCodeVerifier};
use picket_base::clock::MINUTE;
use serde::{Deserialize, Serialize};

use crate::{
    credentials::token::secrets_match,
    error::{Error, Result},
    providers::toolkit::Toolkit,
    request::cookies::{CookieJar, CookieSpec},
};

const LIFETIME: i64 = 10 * MINUTE;

#[derive(Serialize, Deserialize)]
pub struct PendingSignIn {
    pub state: CsrfToken,
    pub nonce: Nonce,
    pub verifier: PkceCodeVerifier,
    pub return_url: String,
    pub began_at: i64,
}

pub struct PendingSignIns(CookieSpec);

impl PendingSignIns {
    pub fn new(kit: &Toolkit) -> Self {
        Self(kit.cookie("sso"))
    }

    /// Stores a pending sign-in. This may evict the oldest.
    pub fn remember(&self, pending: &PendingSignIn, cookies: &CookieJar) -> Result<()> {
        let json = serde_json::to_vec(pending).map_err(Error::internal)?;
        cookies.add(&self.0, &BASE64_URL_SAFE_NO_PAD.encode(json), Some(LIFETIME));
        Ok(())
    }

    pub fn take(&self, state: &str, cookies: &CookieJar, now: i64) -> Option<PendingSignIn> {
        let mut all =
            cookies.get(&self.0).into_iter().filter_map(|cookie| Some((read(&cookie.value)?, cookie)));
        let (pending, cookie) = all.find(|(pending, _)| secrets_match(pending.state.secret(), state))?;
        cookies.remove(&self.0, &cookie);
        (now.saturating_sub(pending.began_at) < LIFETIME).then_some(pending)
    }
}

fn read(value: &str) -> Option<PendingSignIn> {
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(value).ok()?).ok()
}

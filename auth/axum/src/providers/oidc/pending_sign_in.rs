//! Remembers a sign-in while the browser is away at the provider.
//!
//! It lives in a cookie, which ties the callback to the browser that began it, lets any replica finish it,
//! and leaves a stranger nothing to fill the database with. Each has a cookie of its own, for several tabs.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use openidconnect::CsrfToken;
use openidconnect::Nonce;
use openidconnect::PkceCodeVerifier;
use picket_base::clock::MINUTE;
use serde::Deserialize;
use serde::Serialize;

use crate::request::cookies::CookieJar;
use crate::request::cookies::CookieSpec;
use crate::error::Error;
use crate::error::Result;
use crate::providers::toolkit::Toolkit;
use crate::credentials::token::secrets_match;

const LIFETIME: i64 = 10 * MINUTE;

#[derive(Serialize, Deserialize)]
pub struct Attempt {
    pub state: CsrfToken,
    pub nonce: Nonce,
    pub verifier: PkceCodeVerifier,
    pub return_url: String,
    pub began_at: i64,
}

pub struct Attempts(CookieSpec);

impl Attempts {
    pub fn new(kit: &Toolkit) -> Self {
        Self(kit.cookie("sso"))
    }

    /// The oldest may have to go.
    pub fn remember(&self, attempt: &Attempt, cookies: &CookieJar) -> Result<()> {
        let json = serde_json::to_vec(attempt).map_err(Error::internal)?;
        cookies.add(&self.0, &BASE64_URL_SAFE_NO_PAD.encode(json), Some(LIFETIME));
        Ok(())
    }

    pub fn take(&self, state: &str, cookies: &CookieJar, now: i64) -> Option<Attempt> {
        let mut all =
            cookies.get(&self.0).into_iter().filter_map(|cookie| Some((read(&cookie.value)?, cookie)));
        let (attempt, cookie) = all.find(|(attempt, _)| secrets_match(attempt.state.secret(), state))?;
        cookies.remove(&self.0, &cookie);
        (now.saturating_sub(attempt.began_at) < LIFETIME).then_some(attempt)
    }
}

fn read(value: &str) -> Option<Attempt> {
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(value).ok()?).ok()
}

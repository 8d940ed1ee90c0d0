//! Remembers a sign-in while the browser is away at the provider.
//!
//! It lives in a cookie, which ties the callback to the browser that began it, lets any replica finish it,
//! and leaves a stranger nothing to fill the database with. Each has a cookie of its own, for several tabs.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use openidconnect::{CsrfToken, Nonce, PkceCodeVerifier};
use picket_base::clock::MINUTE;
use serde::{Deserialize, Serialize};

use crate::{
    cookies::{CookieJar, CookieSpec},
    error::{Error, Result},
    providers::toolkit::Toolkit,
    token::{TokenHash, secrets_match},
};

const LIFETIME: i64 = 10 * MINUTE;
/// Proxies limit the size of headers.
const MOST_AT_ONCE: usize = 4;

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
        let mut earlier = cookies.all_numbered(&self.0);
        earlier.sort_by_key(|(_, value)| read(value).map(|earlier| earlier.began_at));
        earlier.iter().rev().skip(MOST_AT_ONCE - 1).for_each(|(cookie, _)| cookies.remove(cookie));
        let json = serde_json::to_vec(attempt).map_err(Error::internal)?;
        cookies.set(
            &self.cookie_of(attempt.state.secret()),
            &BASE64_URL_SAFE_NO_PAD.encode(json),
            Some(LIFETIME),
        );
        Ok(())
    }

    pub fn take(&self, state: &str, cookies: &CookieJar, now: i64) -> Option<Attempt> {
        let cookie = self.cookie_of(state);
        let attempt =
            read(&cookies.get(&cookie)?).filter(|attempt| secrets_match(attempt.state.secret(), state))?;
        cookies.remove(&cookie);
        (now.saturating_sub(attempt.began_at) < LIFETIME).then_some(attempt)
    }

    fn cookie_of(&self, state: &str) -> CookieSpec {
        self.0.numbered(&TokenHash::of(state).as_str()[..8])
    }
}

fn read(value: &str) -> Option<Attempt> {
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(value).ok()?).ok()
}

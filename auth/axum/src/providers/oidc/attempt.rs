//! Remembers a sign-in while the browser is away at the provider.
//!
//! It lives in a cookie, which ties the callback to the browser that began it, lets any replica finish it,
//! and leaves a stranger nothing to fill the database with. There are a few slots, for several tabs.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use openidconnect::{CsrfToken, Nonce, PkceCodeVerifier};
use picket_base::clock::MINUTE;
use serde::{Deserialize, Serialize};

use crate::{
    cookies::{CookieJar, CookieSpec},
    error::{Error, Result},
    providers::toolkit::Toolkit,
    token::secrets_match,
};

const LIFETIME: i64 = 10 * MINUTE;

#[derive(Serialize, Deserialize)]
pub struct Attempt {
    pub state: CsrfToken,
    pub nonce: Nonce,
    pub verifier: PkceCodeVerifier,
    pub return_url: String,
    pub began_at: i64,
}

pub struct Attempts([CookieSpec; 4]);

impl Attempts {
    pub fn new(kit: &Toolkit) -> Self {
        Self(std::array::from_fn(|slot| kit.cookie(&format!("sso{slot}"))))
    }

    /// Into a free slot, or else over the oldest attempt.
    pub fn remember(&self, attempt: &Attempt, cookies: &CookieJar) -> Result<()> {
        let began_at = |slot: &&CookieSpec| read(slot, cookies).map(|earlier| earlier.began_at);
        let slot = self.0.iter().min_by_key(began_at).unwrap_or(&self.0[0]);
        let json = serde_json::to_vec(attempt).map_err(Error::internal)?;
        cookies.set(slot, &BASE64_URL_SAFE_NO_PAD.encode(json), Some(LIFETIME));
        Ok(())
    }

    pub fn take(&self, state: &str, cookies: &CookieJar, now: i64) -> Option<Attempt> {
        self.0.iter().find_map(|slot| {
            let attempt =
                read(slot, cookies).filter(|attempt| secrets_match(attempt.state.secret(), state))?;
            cookies.remove(slot);
            (now.saturating_sub(attempt.began_at) < LIFETIME).then_some(attempt)
        })
    }
}

fn read(slot: &CookieSpec, cookies: &CookieJar) -> Option<Attempt> {
    serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(cookies.get(slot)?).ok()?).ok()
}

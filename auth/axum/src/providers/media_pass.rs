//! An `<img>` cannot send a bearer token, and a token in its URL would end up in logs and histories.
//! So the bearer modes also give the browser a cookie, which counts on media routes and nowhere else.

use picket_auth_types::auth::Secret;
use picket_base::clock::now_ms;
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    cookies::{CookieJar, CookieSpec},
    error::Result,
    jwt::{Claims, Hs256},
    provider::{Presented, Purpose},
    providers::toolkit::Toolkit,
};

pub struct MediaPass<T> {
    /// A subject of its own, so that the cookie's value is no good as a bearer token.
    keys: Hs256<T>,
    cookie: CookieSpec,
}

impl<T: Serialize + DeserializeOwned> MediaPass<T> {
    pub fn new(secret: &Secret, kit: &Toolkit) -> Result<Self> {
        Ok(Self { keys: Hs256::new(secret, "media")?, cookie: kit.media_cookie() })
    }

    /// The cookie goes when the browser closes, as does the token in `sessionStorage`.
    pub fn issue(&self, claims: &Claims<T>, cookies: &CookieJar) -> Result<()> {
        cookies.set(&self.cookie, self.keys.sign(claims)?.expose(), None);
        Ok(())
    }

    /// The claims of a good pass, if this is a request that it counts for.
    pub fn check(
        &self,
        request: &Presented<'_>,
        is_live: impl FnOnce(&Claims<T>) -> bool,
    ) -> Option<Claims<T>> {
        if request.purpose != Purpose::Media {
            return None;
        }
        let claims = self.keys.verify(&request.cookie(&self.cookie)?, now_ms()).filter(is_live);
        if claims.is_none() {
            request.cookies.discard_stale(&self.cookie);
        }
        claims
    }
}

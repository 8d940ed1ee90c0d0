//! The media cookie, which the bearer-token modes set, and which is accepted only on media routes.
//!
//! An `<img>` cannot send a bearer token, and a token in its URL would end up in logs and histories.

use picket_auth_types::auth::Secret;
use picket_base::clock::{SECOND, now_ms};
use serde::{Serialize, de::DeserializeOwned};

use super::toolkit::Toolkit;
use crate::{
    credentials::jwt::{Claims, Hs256},
    error::Result,
    request::{
        cookies::{CookieJar, CookieSpec},
        credentials::{Purpose, RequestCredentials},
    },
};

pub struct MediaCookie<T> {
    /// These have their own JWT subject, so that the cookie's value does not work as a bearer token.
    keys: Hs256<T>,
    cookie: CookieSpec,
}

impl<T: Serialize + DeserializeOwned + PartialEq> MediaCookie<T> {
    pub fn new(secret: &Secret, kit: &Toolkit) -> Result<Self> {
        Ok(Self { keys: Hs256::new(secret, "media")?, cookie: kit.media_cookie() })
    }

    /// Sets the cookie. It lasts until the browser closes, as does the token in `sessionStorage`.
    pub fn issue(&self, claims: &Claims<T>, cookies: &CookieJar) -> Result<()> {
        cookies.replace(&self.cookie, self.keys.sign(claims)?.expose(), None);
        Ok(())
    }

    /// Sets the cookie unless the browser has one that lasts as long. Cookies of other tokens stay, since they may be
    /// newer.
    pub fn issue_if_missing(&self, claims: &Claims<T>, cookies: &CookieJar) -> Result<()> {
        let mut outdated = Vec::new();
        for cookie in cookies.get(&self.cookie) {
            match self.keys.verify(&cookie.value, now_ms()) {
                Some(held) if held.more != claims.more => {}
                Some(held) if held.expires_at / SECOND >= claims.expires_at / SECOND => return Ok(()),
                _ => outdated.push(cookie),
            }
        }
        cookies.add(&self.cookie, self.keys.sign(claims)?.expose(), None);
        outdated.iter().for_each(|cookie| cookies.remove(&self.cookie, cookie));
        Ok(())
    }

    /// Returns the claims of a valid media cookie, if this is a request for media.
    pub fn check(
        &self,
        request: &RequestCredentials<'_>,
        is_live: impl Fn(&Claims<T>) -> bool,
    ) -> Option<Claims<T>> {
        if request.purpose != Purpose::Media {
            return None;
        }
        request.cookies_of(&self.cookie).iter().find_map(|cookie| {
            let claims = self.keys.verify(&cookie.value, now_ms()).filter(&is_live);
            if claims.is_none() {
                request.cookies.discard_stale(&self.cookie, cookie);
            }
            claims
        })
    }
}

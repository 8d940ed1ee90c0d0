//! The parts of a request that a provider may read to identify its caller.

use axum::http::HeaderMap;

use super::{
    authorization::Authorization,
    client::Client,
    cookies::{CookieJar, CookieSpec, ReceivedCookie},
};

/// What a provider may see of a request.
pub struct RequestCredentials<'a> {
    pub headers: &'a HeaderMap,
    pub authorization: Authorization<'a>,
    pub cookies: &'a CookieJar,
    pub client: &'a Client,
    pub purpose: Purpose,
}

/// What the request is for, as far as credentials go.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Api,
    /// Bytes that a browser fetches by itself, as for an `<img>`, with no way to add a header.
    Media,
    /// A question about the credential itself, as when the app starts. Only these requests do the extra work of setting
    /// a media cookie, or of looking up what `whoami` and `status` report.
    WhoAmI,
}

impl RequestCredentials<'_> {
    pub fn bearer(&self) -> Option<&str> {
        if let Authorization::Bearer { token, .. } = self.authorization { Some(token) } else { None }
    }

    /// Returns the cookies of one kind, newest first. Beside a bearer token there are none, so a cookie never rescues a
    /// bad token.
    pub fn cookies_of(&self, spec: &CookieSpec) -> Vec<ReceivedCookie> {
        if self.authorization.is_bearer() { Vec::new() } else { self.cookies.get(spec) }
    }
}

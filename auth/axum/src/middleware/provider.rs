//! The trait behind every sign-in mode.

use std::sync::Arc;

use async_trait::async_trait;
use axum::http::HeaderMap;
use picket_auth_types::auth::AuthConfig;
use utoipa_axum::router::OpenApiRouter;

use crate::request::authorization::Authorization;
use crate::request::client::Client;
use crate::request::cookies::CookieJar;
use crate::request::cookies::CookieSpec;
use crate::request::cookies::ReceivedCookie;
use crate::error::Result;
use crate::credentials::identity::Identity;

#[async_trait]
pub trait Provider: Send + Sync {
    /// Gives one of three answers:
    /// - `Ok(None)`: the request holds no credential of mine, so ask the next provider;
    /// - `Ok(Some(_))`: it is this identity;
    /// - `Err(_)`: it is mine and it is bad, or I cannot tell just now. That ends the search.
    ///
    /// A stale cookie is no refusal: discard it and answer `None`, so that its holder can still browse.
    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>>;

    /// The user with this id, if they are mine and can still sign in, for what they have handed out.
    async fn recall(&self, _id: &str, _by_second_factor: bool) -> Result<Option<Identity>> {
        Ok(None)
    }

    /// Ends the credential behind an identity that this provider gave.
    /// May name a URL where the browser finishes signing out.
    async fn sign_out(&self, _identity: &Identity, _cookies: &CookieJar) -> Result<Option<String>> {
        Ok(None)
    }

    /// Ends what would sign this browser in again by itself. Every sign-out calls it, with a credential or without.
    async fn forget_device(&self, _cookies: &CookieJar) -> Result<()> {
        Ok(())
    }

    /// The mode's own routes, such as the one that takes a password. Paths are relative to the API's root.
    fn routes(self: Arc<Self>) -> OpenApiRouter {
        OpenApiRouter::new()
    }

    /// Adds to what `GET config` tells a login page.
    async fn describe(&self, _config: &mut AuthConfig) -> Result<()> {
        Ok(())
    }
}

/// What a provider may see of a request.
pub struct Presented<'a> {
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
    /// A question about the credential itself, as when the app starts. Worth the extra work of
    /// handing out a media cookie, or looking up what only `whoami` and `status` tell.
    WhoAmI,
}

impl Presented<'_> {
    pub fn bearer(&self) -> Option<&str> {
        if let Authorization::Bearer { token, .. } = self.authorization { Some(token) } else { None }
    }

    /// Newest first. A cookie never rescues a bad bearer token.
    pub fn cookies_of(&self, spec: &CookieSpec) -> Vec<ReceivedCookie> {
        if self.authorization.is_bearer() { Vec::new() } else { self.cookies.get(spec) }
    }
}

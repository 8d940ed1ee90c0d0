//! The trait behind every sign-in mode.

use std::sync::Arc;

use async_trait::async_trait;
use picket_auth_types::auth::AuthConfig;
use utoipa_axum::router::OpenApiRouter;

use crate::{
    credentials::identity::Identity,
    error::Result,
    request::{cookies::CookieJar, credentials::RequestCredentials},
};

#[async_trait]
pub trait Provider: Send + Sync {
    /// Gives one of three answers:
    /// - `Ok(None)`: the request holds no credential of mine, so ask the next provider;
    /// - `Ok(Some(_))`: it is this identity;
    /// - `Err(_)`: it is mine and it is bad, or I cannot tell just now. That ends the search.
    ///
    /// A stale cookie is not an error: discard it and answer `None`, so that its holder can still browse as a visitor.
    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>>;

    /// Returns the user with this id, if they belong to this provider and can still sign in. Guests' credentials use
    /// it.
    async fn find_identity(&self, _id: &str, _by_second_factor: bool) -> Result<Option<Identity>> {
        Ok(None)
    }

    /// Ends the credential behind an identity from this provider. It may return a URL where the browser finishes
    /// signing out.
    async fn sign_out(&self, _identity: &Identity, _cookies: &CookieJar) -> Result<Option<String>> {
        Ok(None)
    }

    /// Forgets a remembered device, so that it cannot sign in again by itself. Every sign-out calls it, even with no
    /// credential.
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

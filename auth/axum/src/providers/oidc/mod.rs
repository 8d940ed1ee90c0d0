//! `oidc`: single sign-on. The server runs the flow, and the browser holds only the app's own cookie.

mod access_token;
mod claims;
mod client;
mod code_flow;
mod logout;
mod pending_sign_in;
mod routes;
mod signature;
mod user_info;

use std::sync::Arc;

use async_trait::async_trait;
use picket_auth_types::auth::{AuthConfig, IdpMode};
use utoipa_axum::router::OpenApiRouter;

use self::client::DISCOVERY_TIMEOUT;
pub use self::client::{Oidc, check_connection};
use crate::{
    credentials::{identity::Identity, jwt},
    error::Result,
    middleware::provider::Provider,
    refusal,
    request::{cookies::CookieJar, credentials::RequestCredentials},
};

#[async_trait]
impl Provider for Oidc {
    /// Identifies only the provider's access tokens. `Members` identifies a browser's session.
    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        let Some(token) = request.bearer() else { return Ok(None) };
        if jwt::looks_like_jwt(token) {
            return self.identify_access_token(token, request).await.map(Some);
        }
        if self.settings.audience.is_some() {
            let cause =
                "an unknown bearer token came. If it is the provider's, have it issue JWTs for OIDC_AUDIENCE";
            refusal::warn_throttled(cause, "");
        }
        Ok(None)
    }

    async fn sign_out(&self, identity: &Identity, _: &CookieJar) -> Result<Option<String>> {
        self.revocations.revoke(identity).await?;
        Ok(None)
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        routes::routes().with_state(self)
    }

    async fn describe(&self, config: &mut AuthConfig) -> Result<()> {
        let metadata =
            tokio::time::timeout(DISCOVERY_TIMEOUT, self.discovery.current()).await.ok().and_then(Result::ok);
        let offered = metadata
            .is_some_and(|metadata| metadata.additional_metadata().device_authorization_endpoint.is_some());
        config.mode = IdpMode::ExternalIdp;
        // Without an audience, the token that the device flow yields would be no use here.
        config.supports_device_flow = offered && self.settings.audience.is_some();
        config.issuer = Some(self.settings.issuer.to_string());
        config.client_id = Some(self.settings.device_client_id.to_string());
        config.audience = self.settings.audience.clone();
        config.scopes =
            self.settings.scopes.as_ref().map(|all| all.iter().map(|scope| scope.to_string()).collect());
        Ok(())
    }
}

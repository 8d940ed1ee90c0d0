//! `oidc`: single sign-on. The server runs the flow, and the browser holds only the app's own cookie.

mod access_token;
mod attempt;
mod claims;
mod client;
mod code_flow;
mod logout;
mod routes;
mod signed;
mod user_info;

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use picket_auth_types::App;
use picket_auth_types::auth::AuthConfig;
use picket_auth_types::auth::IdpMode;
use picket_base::clock::MINUTE;
use utoipa_axum::router::OpenApiRouter;

use crate::providers::oidc::pending_sign_in::Attempts;
pub use self::client::rehearse;
use crate::providers::accounts::Members;
use crate::request::cookies::CookieJar;
use crate::oidc_client::discovery::Discovery;
use crate::oidc_client::discovery::Http;
use crate::error::Result;
use crate::credentials::identity::Identity;
use crate::credentials::jwt;
use crate::request::credentials::Presented;
use crate::middleware::provider::Provider;
use crate::providers::toolkit::Toolkit;
use crate::refusal;
use crate::credentials::revocations::Revocations;
use crate::settings::oidc::OidcSettings;
use crate::site::Site;

/// How long start-up and the login page wait for the provider before going on without it.
const PATIENCE: Duration = Duration::from_secs(2);
/// How long after its expiry a token counts that comes straight from the provider, whose clock may be behind.
const CLOCK_LEEWAY: i64 = 5 * MINUTE;

pub struct Oidc {
    settings: OidcSettings,
    discovery: Discovery,
    attempts: Attempts,
    members: Arc<Members>,
    revocations: Arc<Revocations>,
    site: Site,
    app: &'static App,
}

impl Oidc {
    pub(super) async fn new(
        settings: &OidcSettings,
        members: Arc<Members>,
        kit: &Toolkit,
    ) -> anyhow::Result<Self> {
        let discovery = Discovery::new(settings.issuer.clone(), Http::new(&settings.trusted)?);
        if let Ok(Err(cause)) = tokio::time::timeout(PATIENCE, discovery.current()).await {
            tracing::warn!(cause = ?cause.to_string(), "single sign-on will not work until this is mended");
        }
        let revocations = Revocations::load(kit.db.clone()).await?;
        Ok(Self {
            settings: settings.clone(),
            discovery,
            attempts: Attempts::new(kit),
            members,
            revocations,
            site: kit.site.clone(),
            app: kit.app,
        })
    }
}

#[async_trait]
impl Provider for Oidc {
    /// Only the provider's access tokens. A browser's session is `Members`' to know.
    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let Some(token) = request.bearer() else { return Ok(None) };
        if jwt::looks_like_jwt(token) {
            return self.bearer_of(token, request).await.map(Some);
        }
        if self.settings.audience.is_some() {
            let cause =
                "an unknown bearer token came. If it is the provider's, have it issue JWTs for OIDC_AUDIENCE";
            refusal::explain_seldom(cause, "");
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
            tokio::time::timeout(PATIENCE, self.discovery.current()).await.ok().and_then(Result::ok);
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

//! `oidc`: single sign-on. The server runs the flow, and the browser holds only the app's own cookie.

mod access_token;
mod attempt;
mod claims;
mod code_flow;
mod routes;

use std::{sync::Arc, time::Duration};

use async_trait::async_trait;
use picket_auth_types::{
    App,
    auth::{AuthConfig, IdpMode},
};
use utoipa_axum::router::OpenApiRouter;

use self::attempt::Attempts;
use super::accounts::Members;
use crate::{
    cookies::CookieJar,
    directory::Proof,
    discovery::{Discovery, Http},
    error::Result,
    identity::Identity,
    jwt,
    provider::{Presented, Provider},
    providers::toolkit::Toolkit,
    refusal,
    revocations::Revocations,
    settings::oidc::OidcSettings,
    site::Site,
};

/// How long start-up and the login page wait for the provider before going on without it.
const PATIENCE: Duration = Duration::from_secs(2);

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
        let discovery = Discovery::new(settings.issuer.clone(), Http::new(settings.extra_roots.clone())?);
        if let Ok(Err(cause)) = tokio::time::timeout(PATIENCE, discovery.current()).await {
            tracing::warn!(cause = ?cause.to_string(), "single sign-on will not work until this is mended");
        }
        let roles = members.directory.roles().await?;
        for (_, role) in
            settings.group_roles.iter().filter(|(_, name)| roles.iter().all(|role| role.name != *name))
        {
            tracing::warn!(role, "OIDC_GROUP_ROLES names a role that does not exist yet");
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
        let token = request.bearer().filter(|token| jwt::looks_like_jwt(token));
        let Some((token, audience)) = token.zip(self.settings.audience.as_deref()) else { return Ok(None) };
        let refused = || refusal::invalid("The token is invalid or has expired");

        let checked = self.check_access_token(token, audience).await?.ok_or_else(refused)?;
        let fingerprint = jwt::fingerprint(token);
        let is_from_before = checked.issued_at.is_some_and(|time| self.revocations.predates_restore(time));
        if is_from_before || self.revocations.contains(&fingerprint) {
            return Err(refused());
        }
        let user = claims::external_user(&checked.claims, &self.settings).ok_or_else(refused)?;
        let person = self
            .members
            .directory
            .token_holder(&user, request.client)
            .await?
            .filter(|person| !person.disabled);
        let identity = person.ok_or_else(refused)?.identity(Proof::WITHOUT_PASSKEY);
        Ok(Some(Identity { expires_at: Some(checked.expires_at), credential: Some(fingerprint), ..identity }))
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
        Ok(())
    }
}

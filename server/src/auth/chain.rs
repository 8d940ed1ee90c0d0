//! The providers of the active mode, asked in turn.

use std::sync::Arc;

use ipnet::IpNet;
use picket_api::auth::{AuthConfig, Secret};
use utoipa_axum::router::OpenApiRouter;

use super::{
    audit,
    authorization::Authorization,
    cookies::CookieSpec,
    directory::Directory,
    identity::{Caller, Identity},
    provider::{Presented, Provider},
    refusal, routes,
    sessions::SessionStore,
};
use crate::{
    db::Db,
    error::{Error, Result},
    site::Site,
};

/// Made by `providers::assemble`.
pub struct Auth {
    pub(super) providers: Vec<Arc<dyn Provider>>,
    pub(super) config: AuthConfig,
    /// The words for a request that brings no credential.
    pub(super) when_missing: &'static str,
    /// Whether the app's files and the otherwise open routes need a credential too.
    pub(super) covers_everything: bool,
    /// Removed at every sign-out, even when the token that it came with has expired.
    pub(super) media_cookie: CookieSpec,
    /// For the link that makes the first admin, while there is none. The host is shown it at start.
    pub first_admin_token: Option<Secret>,
    /// Milliseconds for which a sign-in counts as recent.
    pub(super) recent_sign_in: i64,
    pub(super) site: Site,
    pub(super) trusted_proxies: Vec<IpNet>,
    pub(super) db: Db,
    /// In the modes that have accounts.
    pub(super) directory: Option<Directory>,
    pub(super) session_store: Arc<dyn SessionStore>,
}

impl Auth {
    /// The caller's identity and the provider that knew it, or `None` for a visitor.
    pub(super) async fn identify(
        &self,
        request: &Presented<'_>,
    ) -> Result<Option<(Identity, &dyn Provider)>> {
        for provider in &self.providers {
            if let Some(identity) = provider.identify(request).await? {
                return Ok(Some((identity, provider.as_ref())));
            }
        }
        // A script with a bad token must hear of it, and not work on with a visitor's view.
        match request.authorization {
            Authorization::Bearer { .. } => Err(refusal::invalid("Invalid API token")),
            Authorization::BrokenBearer => Err(refusal::malformed()),
            _ => Ok(None),
        }
    }

    /// As `identify`, where being a visitor will not do.
    pub(super) async fn insist(&self, request: &Presented<'_>) -> Result<Identity> {
        let known = self.identify(request).await?;
        known.map(|(identity, _)| identity).ok_or_else(|| self.demand_credential(request))
    }

    pub(super) fn caller(&self, identity: Option<Identity>) -> Caller {
        Caller { identity, public_read: self.config.public_read }
    }

    /// The 401 for a visitor who needed a credential.
    pub(super) fn demand_credential(&self, request: &Presented<'_>) -> Error {
        match request.authorization {
            _ if request.cookies.held_a_stale_one() => refusal::invalid(refusal::SESSION_ENDED),
            Authorization::Absent => refusal::missing(self.when_missing),
            _ => refusal::malformed(),
        }
    }

    pub(super) async fn describe(&self) -> Result<AuthConfig> {
        let mut config = self.config.clone();
        for provider in &self.providers {
            provider.describe(&mut config).await?;
        }
        Ok(config)
    }

    /// The routes of every mode and those of this one, relative to the API's root.
    pub fn routes(&self) -> OpenApiRouter {
        self.providers.iter().fold(routes::common().merge(audit::routes::routes()), |all, provider| {
            all.merge(provider.clone().routes())
        })
    }

    pub async fn check_database(&self) -> Result<()> {
        Ok(sqlx::query("SELECT 1").execute(self.db.reader()).await.map(drop)?)
    }

    pub async fn check_sessions(&self) -> Result<()> {
        self.session_store.ping().await
    }
}

//! The providers of the active mode, which are asked in turn to identify a caller.

use std::sync::Arc;

use ipnet::IpNet;
use picket_auth_types::{App, auth::AuthConfig};
use picket_base::db::Db;

use super::provider::Provider;
use crate::{
    credentials::{
        identity::{Grant, Identity},
        password::Passwords,
    },
    error::{Error, Result},
    refusal,
    request::{authorization::Authorization, cookies::CookieSpec, credentials::RequestCredentials},
    sessions::SessionStore,
    sign_in::gate::Gate,
    site::Site,
    users::UserStore,
};

/// The providers, and the state that every request shares. `providers::assemble` builds it.
pub struct ProviderChain {
    pub app: &'static App,
    /// The visitor role, which everyone has if visitors are allowed.
    pub visitor: Option<Grant>,
    pub providers: Vec<Arc<dyn Provider>>,
    pub config: AuthConfig,
    /// The message of the 401 for a request with no credential.
    pub missing_credential_message: &'static str,
    /// Whether the app's files and the otherwise open routes need a credential too.
    pub protects_all_routes: bool,
    /// Removed at every sign-out, even when the token that it came with has expired.
    pub media_cookie: CookieSpec,
    /// The cookie of the owner's remembered device, which is exchanged for the next JWT.
    pub device_cookie: CookieSpec,
    /// Milliseconds for which a sign-in counts as recent.
    pub recent_sign_in: i64,
    pub site: Site,
    pub trusted_proxies: Vec<IpNet>,
    pub db: Db,
    /// Present only in the modes that have accounts.
    pub user_store: Option<UserStore>,
    pub gate: Arc<Gate>,
    pub passwords: Passwords,
    pub session_store: SessionStore,
}

impl ProviderChain {
    /// Returns the caller's identity and the provider that found it, or `None` for a visitor.
    pub async fn identify(
        &self,
        request: &RequestCredentials<'_>,
    ) -> Result<Option<(Identity, &dyn Provider)>> {
        for provider in &self.providers {
            if let Some(identity) = provider.identify(request).await? {
                return Ok(Some((identity, provider.as_ref())));
            }
        }
        // A script with a bad token must get an error, and not carry on as a visitor.
        match request.authorization {
            Authorization::Bearer { .. } => Err(refusal::invalid("Invalid API token")),
            Authorization::BrokenBearer => Err(refusal::malformed()),
            _ => Ok(None),
        }
    }

    /// Identifies the caller, and refuses a visitor with a 401.
    pub async fn require_identity(&self, request: &RequestCredentials<'_>) -> Result<Identity> {
        let known = self.identify(request).await?;
        known.map(|(identity, _)| identity).ok_or_else(|| self.unauthorized(request))
    }

    /// The scope of each role that gives `permission`, to someone signed in or to a visitor.
    pub fn scopes<'a>(
        &'a self,
        identity: Option<&'a Identity>,
        permission: &'static str,
    ) -> impl Iterator<Item = &'a str> {
        Grant::scopes(
            identity.into_iter().flat_map(|identity| &identity.grants).chain(&self.visitor),
            permission,
        )
    }

    pub fn permissions(&self, identity: &Identity) -> Vec<String> {
        let held =
            self.app.permissions.iter().filter(|name| self.scopes(Some(identity), name).next().is_some());
        held.map(|name| name.to_string()).collect()
    }

    /// The 401 for a visitor who needed a credential.
    pub fn unauthorized(&self, request: &RequestCredentials<'_>) -> Error {
        match request.authorization {
            _ if request.cookies.had_stale_cookie() => refusal::invalid(refusal::SESSION_ENDED),
            Authorization::Absent => refusal::missing(self.missing_credential_message),
            _ => refusal::malformed(),
        }
    }

    pub async fn describe(&self) -> Result<AuthConfig> {
        let mut config = self.config.clone();
        for provider in &self.providers {
            provider.describe(&mut config).await?;
        }
        Ok(config)
    }
}

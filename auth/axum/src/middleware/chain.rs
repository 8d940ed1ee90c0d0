//! The providers of the active mode, asked in turn.

use std::sync::Arc;

use ipnet::IpNet;
use picket_auth_types::App;
use picket_auth_types::auth::AuthConfig;
use picket_base::db::Db;

use crate::request::authorization::Authorization;
use crate::request::cookies::CookieSpec;
use crate::users::Directory;
use crate::error::Error;
use crate::error::Result;
use crate::sign_in::gate::Gate;
use crate::credentials::identity::Grant;
use crate::credentials::identity::Identity;
use crate::credentials::password::Passwords;
use crate::request::credentials::Presented;
use crate::middleware::provider::Provider;
use crate::refusal;
use crate::sessions::SessionStore;
use crate::site::Site;

/// Made by `providers::assemble`.
pub struct Chain {
    pub app: &'static App,
    /// What everyone has, where visitors are let in.
    pub visitor: Option<Grant>,
    pub(super) providers: Vec<Arc<dyn Provider>>,
    pub(super) config: AuthConfig,
    /// The words for a request that brings no credential.
    pub(super) when_missing: &'static str,
    /// Whether the app's files and the otherwise open routes need a credential too.
    pub(super) covers_everything: bool,
    /// Removed at every sign-out, even when the token that it came with has expired.
    pub(super) media_cookie: CookieSpec,
    /// The owner's, which buys the next JWT.
    pub(super) device_cookie: CookieSpec,
    /// Milliseconds for which a sign-in counts as recent.
    pub(super) recent_sign_in: i64,
    pub(super) site: Site,
    pub(super) trusted_proxies: Vec<IpNet>,
    pub(super) db: Db,
    /// In the modes that have accounts.
    pub(super) directory: Option<Directory>,
    pub(super) gate: Arc<Gate>,
    pub(super) passwords: Passwords,
    pub(super) session_store: SessionStore,
}

impl Chain {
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
}

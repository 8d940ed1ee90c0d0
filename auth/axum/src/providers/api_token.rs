//! `token`: one fixed bearer token, with nothing stored.

use async_trait::async_trait;
use picket_auth_types::Admin;
use picket_auth_types::Permission;
use picket_auth_types::auth::Method;
use picket_auth_types::auth::Secret;
use picket_base::clock::DAY;
use picket_base::clock::now_ms;

use crate::providers::media_cookie::MediaPass;
use crate::request::authorization::Authorization;
use crate::error::Result;
use crate::credentials::identity::Identity;
use crate::credentials::jwt::Claims;
use crate::request::credentials::Presented;
use crate::middleware::provider::Provider;
use crate::request::credentials::Purpose;
use crate::providers::toolkit::Toolkit;
use crate::refusal;
use crate::credentials::token::secrets_match;

/// Renewed at the first page load of each day; long enough for a wall display that seldom has one.
const PASS_LIFETIME: i64 = 30 * DAY;

pub struct ApiToken {
    token: Secret,
    identity: Identity,
    /// Only when the token is the mode itself, and so is used from a browser.
    pass: Option<MediaPass<()>>,
}

impl ApiToken {
    pub fn new(token: &Secret, is_alone: bool, kit: &Toolkit) -> Result<Self> {
        let pass = is_alone.then(|| MediaPass::new(token, kit)).transpose()?;
        let role = kit.app.script_role.and_then(|name| kit.app.find_role(name));
        let mut identity = Identity::sole_user(Method::Token, "api", role.unwrap_or(kit.admin()));
        if role.is_none() {
            identity.user.roles = vec!["script".to_owned()];
            identity.grants[0].permissions.to_mut().retain(|permission| *permission != Admin.name());
        }
        Ok(Self { token: token.clone(), identity, pass })
    }
}

#[async_trait]
impl Provider for ApiToken {
    async fn recall(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        Ok(self.identity.clone().if_known_as(id))
    }

    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let identity = || self.identity.clone();
        let matches = request.bearer().is_some_and(|given| secrets_match(given, self.token.expose()));
        let Some(pass) = &self.pass else { return Ok(matches.then(identity)) };

        if matches!(request.authorization, Authorization::Bearer { exact_case: false, .. }) {
            return Err(refusal::malformed());
        }
        if matches && request.purpose == Purpose::WhoAmI {
            let now = now_ms();
            // The same all day, so that a late reply seldom brings a new cookie to a browser that has signed out.
            let expires_at = now - now % DAY + PASS_LIFETIME;
            pass.issue_if_missing(&Claims { issued_at: now, expires_at, more: () }, request.cookies)?;
        }
        Ok((matches || pass.check(request, |_| true).is_some()).then(identity))
    }
}

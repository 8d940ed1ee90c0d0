//! `token`: one fixed bearer token, with nothing stored.

use async_trait::async_trait;
use picket_auth_types::{
    Admin, Permission,
    auth::{Method, Secret},
};
use picket_base::clock::{DAY, now_ms};

use super::{media_cookie::MediaCookie, toolkit::Toolkit};
use crate::{
    credentials::{identity::Identity, jwt::Claims, token::secrets_match},
    error::Result,
    middleware::provider::Provider,
    refusal,
    request::{
        authorization::Authorization,
        credentials::{Purpose, RequestCredentials},
    },
};

/// The cookie is renewed at the first page load of each day. This is long enough for a wall display that seldom
/// reloads.
const MEDIA_COOKIE_LIFETIME: i64 = 30 * DAY;

pub struct ApiToken {
    token: Secret,
    identity: Identity,
    /// Present only when `token` is the sole mode, and so is used from a browser.
    media_cookie: Option<MediaCookie<()>>,
}

impl ApiToken {
    pub fn new(token: &Secret, is_alone: bool, kit: &Toolkit) -> Result<Self> {
        let media_cookie = is_alone.then(|| MediaCookie::new(token, kit)).transpose()?;
        let role = kit.app.script_role.and_then(|name| kit.app.find_role(name));
        let mut identity = Identity::sole_user(Method::Token, "api", role.unwrap_or(kit.admin()));
        if role.is_none() {
            identity.user.roles = vec!["script".to_owned()];
            identity.grants[0].permissions.to_mut().retain(|permission| *permission != Admin.name());
        }
        Ok(Self { token: token.clone(), identity, media_cookie })
    }
}

#[async_trait]
impl Provider for ApiToken {
    async fn find_identity(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        Ok(self.identity.clone().if_id_is(id))
    }

    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        let identity = || self.identity.clone();
        let matches = request.bearer().is_some_and(|given| secrets_match(given, self.token.expose()));
        let Some(media_cookie) = &self.media_cookie else { return Ok(matches.then(identity)) };

        if matches!(request.authorization, Authorization::Bearer { exact_case: false, .. }) {
            return Err(refusal::malformed());
        }
        if matches && request.purpose == Purpose::WhoAmI {
            let now = now_ms();
            // The expiry is the same all day, so that a late reply seldom brings a new cookie to a browser that has
            // signed out.
            let expires_at = now - now % DAY + MEDIA_COOKIE_LIFETIME;
            media_cookie
                .issue_if_missing(&Claims { issued_at: now, expires_at, more: () }, request.cookies)?;
        }
        Ok((matches || media_cookie.check(request, |_| true).is_some()).then(identity))
    }
}

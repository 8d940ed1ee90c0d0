//! `token`: one fixed bearer token, with nothing stored.

use async_trait::async_trait;
use picket_api::auth::{Method, Secret};

use super::{Toolkit, media_pass::MediaPass};
use crate::{
    auth::{
        authorization::Authorization,
        identity::{EDITOR, Identity},
        jwt::Claims,
        provider::{Presented, Provider, Purpose},
        refusal,
        token::secrets_match,
    },
    clock::{DAY, now_ms},
    error::Result,
};

/// Renewed at each page load; long enough for a wall display that seldom has one.
const PASS_LIFETIME: i64 = 30 * DAY;

pub struct ApiToken {
    token: Secret,
    /// Only when the token is the mode itself, and so is used from a browser.
    pass: Option<MediaPass<()>>,
}

impl ApiToken {
    pub fn alone(token: &Secret, kit: &Toolkit) -> Result<Self> {
        Ok(Self { token: token.clone(), pass: Some(MediaPass::new(token, kit)?) })
    }

    pub fn for_scripts(token: &Secret) -> Self {
        Self { token: token.clone(), pass: None }
    }
}

#[async_trait]
impl Provider for ApiToken {
    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let identity = || Identity::sole_user(Method::Token, "api", &EDITOR);
        let matches = request.bearer().is_some_and(|given| secrets_match(given, self.token.expose()));
        let Some(pass) = &self.pass else { return Ok(matches.then(identity)) };

        if matches!(request.authorization, Authorization::Bearer { exact_case: false, .. }) {
            return Err(refusal::malformed());
        }
        if matches && request.purpose == Purpose::WhoAmI {
            let now = now_ms();
            pass.issue(
                &Claims { issued_at: now, expires_at: now + PASS_LIFETIME, more: () },
                request.cookies,
            )?;
        }
        Ok((matches || pass.check(request, |_| true).is_some()).then(identity))
    }
}

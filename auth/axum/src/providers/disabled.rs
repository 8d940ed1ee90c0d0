//! `disabled`: everyone may do everything.

use async_trait::async_trait;
use picket_auth_types::auth::AuthConfig;
use picket_auth_types::auth::IdpMode;
use picket_auth_types::auth::Method;

use crate::error::Result;
use crate::credentials::identity::Identity;
use crate::request::credentials::Presented;
use crate::middleware::provider::Provider;
use crate::providers::toolkit::Toolkit;

pub struct Disabled(Identity);

impl Disabled {
    pub fn new(kit: &Toolkit) -> Self {
        tracing::warn!("no auth is configured: anyone who can reach {} may do everything", kit.app.name);
        Self(Identity::sole_user(Method::Disabled, "anyone", kit.admin()))
    }
}

#[async_trait]
impl Provider for Disabled {
    async fn recall(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        Ok(self.0.clone().if_known_as(id))
    }

    async fn identify(&self, _: &Presented<'_>) -> Result<Option<Identity>> {
        Ok(Some(self.0.clone()))
    }

    async fn describe(&self, config: &mut AuthConfig) -> Result<()> {
        config.mode = IdpMode::Disabled;
        Ok(())
    }
}

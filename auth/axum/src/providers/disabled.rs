//! `disabled`: everyone may do everything.

use async_trait::async_trait;
use picket_auth_types::auth::{AuthConfig, IdpMode, Method};

use super::toolkit::Toolkit;
use crate::{
    credentials::identity::Identity, error::Result, middleware::provider::Provider,
    request::credentials::RequestCredentials,
};

pub struct Disabled(Identity);

impl Disabled {
    pub fn new(kit: &Toolkit) -> Self {
        tracing::warn!("no auth is configured: anyone who can reach {} may do everything", kit.app.name);
        Self(Identity::sole_user(Method::Disabled, "anyone", kit.admin()))
    }
}

#[async_trait]
impl Provider for Disabled {
    async fn find_identity(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        Ok(self.0.clone().if_id_is(id))
    }

    async fn identify(&self, _: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        Ok(Some(self.0.clone()))
    }

    async fn describe(&self, config: &mut AuthConfig) -> Result<()> {
        config.mode = IdpMode::Disabled;
        Ok(())
    }
}

//! `disabled`: everyone may do everything.

use async_trait::async_trait;
use picket_api::auth::{AuthConfig, IdpMode, Method};

use crate::{
    auth::{
        identity::{ADMIN, Identity},
        provider::{Presented, Provider},
    },
    error::Result,
};

pub struct Disabled;

impl Disabled {
    pub fn new() -> Self {
        tracing::warn!(
            "no auth is configured: anyone who can reach Picket may see, upload and delete everything"
        );
        Self
    }
}

#[async_trait]
impl Provider for Disabled {
    async fn identify(&self, _: &Presented<'_>) -> Result<Option<Identity>> {
        Ok(Some(Identity::sole_user(Method::Disabled, "anyone", &ADMIN)))
    }

    async fn describe(&self, config: &mut AuthConfig) -> Result<()> {
        config.mode = IdpMode::Disabled;
        Ok(())
    }
}

//! `basic`: one password for the whole site, asked for by the browser.

use std::sync::Arc;

use async_trait::async_trait;
use picket_api::{
    auth::{Method, Secret},
    error::CredentialFault,
};

use super::Toolkit;
use crate::{
    auth::{
        authorization::Authorization,
        gate::{Claim, Gate},
        identity::{ADMIN, Identity},
        provider::{Presented, Provider},
        refusal,
        token::secrets_match,
    },
    error::{Challenge, Error, Result},
};

pub struct Basic {
    password: Secret,
    gate: Arc<Gate>,
}

impl Basic {
    pub fn new(password: &Secret, kit: &Toolkit) -> Self {
        Self { password: password.clone(), gate: kit.gate.clone() }
    }
}

#[async_trait]
impl Provider for Basic {
    /// There are no visitors in this mode: whoever lacks the password is challenged for it.
    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let (fault, detail) = match &request.authorization {
            Authorization::Basic { password } => {
                let check = async { Ok(secrets_match(password, self.password.expose()).then_some(())) };
                match self.gate.check_guess(Claim::anonymous(request.client, Method::Basic), check).await {
                    Err(Error::InvalidCredentials) => (CredentialFault::InvalidToken, "Invalid credentials"),
                    outcome => {
                        return outcome.map(|()| Some(Identity::sole_user(Method::Basic, "guest", &ADMIN)));
                    }
                }
            }
            // A browser's first request has no credentials, and is no guess.
            Authorization::Absent => (CredentialFault::MissingToken, refusal::MISSING_HEADER),
            Authorization::Bearer { .. } => (CredentialFault::InvalidToken, "Invalid API token"),
            Authorization::BrokenBearer | Authorization::Other => (
                CredentialFault::MalformedHeader,
                "Invalid Authorization header format. Expected: Basic {credentials}",
            ),
        };
        Err(Error::Unauthorized { fault, detail, challenge: Challenge::Basic })
    }
}

//! `basic`: one password for the whole site, asked for by the browser.

use std::sync::Arc;

use async_trait::async_trait;
use picket_auth_types::{
    BuiltInRole,
    auth::{Method, Secret},
    error::CredentialFault,
};

use super::toolkit::Toolkit;
use crate::{
    credentials::{identity::Identity, token::secrets_match},
    error::{Challenge, Error, Result},
    middleware::provider::Provider,
    refusal,
    request::{authorization::Authorization, credentials::RequestCredentials},
    sign_in::gate::{Gate, SignInAttempt},
};

pub struct Basic {
    password: Secret,
    gate: Arc<Gate>,
    role: &'static BuiltInRole,
}

impl Basic {
    pub fn new(password: &Secret, kit: &Toolkit) -> Self {
        Self { password: password.clone(), gate: kit.gate.clone(), role: kit.admin() }
    }

    fn holder(&self) -> Identity {
        Identity::sole_user(Method::Basic, "guest", self.role)
    }
}

#[async_trait]
impl Provider for Basic {
    async fn find_identity(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        Ok(self.holder().if_id_is(id))
    }

    /// There are no visitors in this mode: whoever lacks the password is challenged for it.
    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        let (fault, detail) = match &request.authorization {
            Authorization::Basic { password } => {
                // A script may have read the password from a file with CRLF line ends.
                let password = password.strip_suffix(b"\r").unwrap_or(password);
                let check = async { Ok(secrets_match(password, self.password.expose()).then_some(())) };
                match self
                    .gate
                    .check_credential(SignInAttempt::anonymous(request.client, Method::Basic), check)
                    .await
                {
                    Err(Error::InvalidCredentials) => (CredentialFault::InvalidToken, "Invalid credentials"),
                    outcome => {
                        return outcome.map(|()| Some(self.holder()));
                    }
                }
            }
            // A browser's first request has no credentials, and does not count against the rate limit.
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

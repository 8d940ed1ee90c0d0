//! The one way from a claim to a session. Starting a session or issuing a JWT takes an `Admitted`, and
//! only this file can make one, so no mode can skip the guess limit or the log.

use std::time::Instant;

use picket_api::auth::Method;

use super::{client::Client, identity::Identity, throttle::Throttle};
use crate::error::{Error, Result};

pub struct Gate {
    throttle: Throttle,
}

/// Proof that an identity came through the gate.
pub struct Admitted(Identity);

impl Admitted {
    pub fn identity(&self) -> &Identity {
        &self.0
    }
}

impl Gate {
    pub fn new(attempts_per_minute: u32) -> Self {
        Self { throttle: Throttle::new(attempts_per_minute) }
    }

    /// Signs in whoever `check` recognises by a secret that could be guessed.
    pub async fn sign_in(
        &self,
        client: &Client,
        method: Method,
        check: impl Future<Output = Result<Option<Identity>>>,
    ) -> Result<Admitted> {
        let identity = self.verify(client, method, check).await?.ok_or(Error::InvalidCredentials)?;
        Ok(admit(client, identity))
    }

    /// Signs in the holder of something that cannot be guessed, such as a one-time link or an ID token.
    pub async fn sign_in_by_proof(
        &self,
        client: &Client,
        method: Method,
        proof: impl Future<Output = Result<Identity>>,
    ) -> Result<Admitted> {
        Ok(admit(client, proof.await.inspect_err(|_| log_refusal(client, method, "refused"))?))
    }

    /// Asks someone who is signed in for their password again. A wrong one is a 403, because
    /// clients take any 401 to mean that the session is over.
    pub async fn confirm(
        &self,
        client: &Client,
        method: Method,
        check: impl Future<Output = Result<Option<Identity>>>,
    ) -> Result<()> {
        let confirmed = self.verify(client, method, check).await?;
        confirmed.map(drop).ok_or_else(|| Error::Forbidden("The current password is wrong".to_owned()))
    }

    /// Checks a guessable secret, and starts nothing.
    pub async fn verify<T>(
        &self,
        client: &Client,
        method: Method,
        check: impl Future<Output = Result<Option<T>>>,
    ) -> Result<Option<T>> {
        let outcome = self.throttle.guess(client.address, Instant::now(), check).await;
        match outcome {
            Ok(Some(_)) => {}
            Ok(None) => log_refusal(client, method, "invalid_credentials"),
            Err(Error::RateLimited { .. }) => log_refusal(client, method, "rate_limited"),
            Err(_) => log_refusal(client, method, "error"),
        }
        outcome
    }
}

fn admit(client: &Client, identity: Identity) -> Admitted {
    let (mode, user) = (identity.method.name(), &identity.user.username);
    tracing::info!(client = %client.address, mode, outcome = "success", user, "sign-in");
    Admitted(identity)
}

/// The name that was tried stays out of the log: people type their password there by mistake.
fn log_refusal(client: &Client, method: Method, outcome: &str) {
    tracing::warn!(client = %client.address, mode = method.name(), outcome, "sign-in");
}

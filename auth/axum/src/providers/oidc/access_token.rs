//! Checks a JWT access token from the provider, sent as a bearer token.

use jsonwebtoken::{AlgorithmFamily, DecodingKey, Header, Validation, jwk::Jwk};
use picket_base::clock::{SECOND, now_ms};
use serde_json::Value;

use super::{Oidc, claims::Claims};
use crate::{discovery::Metadata, error::Result};

pub struct Checked {
    pub claims: Claims,
    pub issued_at: Option<i64>,
    pub expires_at: i64,
}

impl Oidc {
    /// `None` for a bad token; an error when the provider's keys cannot be had.
    pub(super) async fn check_access_token(&self, token: &str, audience: &str) -> Result<Option<Checked>> {
        // With HMAC allowed, anyone could sign with the provider's public key as the secret.
        let header = jsonwebtoken::decode_header(token).ok();
        let Some(header) = header.filter(|header| !AlgorithmFamily::Hmac.algorithms().contains(&header.alg))
        else {
            return Ok(None);
        };
        let mut keys = candidate_keys(&*self.discovery.current().await?, &header);
        if keys.is_empty() {
            keys = candidate_keys(&*self.discovery.refresh().await?, &header);
        }

        let mut validation = Validation::new(header.alg);
        validation.set_issuer(&[self.settings.issuer.as_str()]);
        validation.set_audience(&[audience]);
        validation.set_required_spec_claims(&["iss", "aud", "sub", "exp"]);
        // The default minute of leeway suits `nbf`, for a provider whose clock is ahead. Expiry gets none, below.
        validation.validate_nbf = true;
        let claims = keys.iter().find_map(|key| jsonwebtoken::decode::<Claims>(token, key, &validation).ok());
        Ok(claims.and_then(|token| {
            let time = |claim| Some((token.claims.get(claim)?.as_f64()? * SECOND as f64) as i64);
            let (issued_at, expires_at) = (time("iat"), time("exp")?);
            let usable = now_ms() < expires_at && !self.may_be_an_id_token(&token.header, &token.claims);
            usable.then_some(Checked { claims: token.claims, issued_at, expires_at })
        }))
    }

    /// An ID token is signed by the same key, and travels in the sign-out URL. One that is addressed
    /// to our client must show that it is an access token.
    fn may_be_an_id_token(&self, header: &Header, claims: &Claims) -> bool {
        let is_client = |name: &Value| {
            [&self.settings.client_id, &self.settings.device_client_id].iter().any(|id| *name == id.as_str())
        };
        let for_client = claims
            .get("aud")
            .is_some_and(|aud| is_client(aud) || aud.as_array().is_some_and(|all| all.iter().any(is_client)));
        let typed = header.typ.as_deref().is_some_and(|kind| kind.to_ascii_lowercase().ends_with("at+jwt"));
        for_client && !typed && !claims.contains_key("scope") && !claims.contains_key("scp")
    }
}

/// The provider's keys that the header could mean. Keys named by the token itself (`jku`, `jwk`) are never used.
fn candidate_keys(metadata: &Metadata, header: &Header) -> Vec<DecodingKey> {
    let keys = metadata.jwks().keys().iter();
    keys.filter_map(|key| serde_json::to_value(key).and_then(serde_json::from_value::<Jwk>).ok())
        .filter(|key| header.kid.is_none() || key.common.key_id == header.kid)
        .filter_map(|key| DecodingKey::from_jwk(&key).ok())
        .collect()
}

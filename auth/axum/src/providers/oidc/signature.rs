//! Checks that a JWT is the provider's, and is addressed to us.

use jsonwebtoken::AlgorithmFamily;
use jsonwebtoken::DecodingKey;
use jsonwebtoken::Header;
use jsonwebtoken::TokenData;
use jsonwebtoken::Validation;
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::jwk::Jwk;

use crate::providers::oidc::Oidc;
use crate::providers::oidc::claims::Claims;
use crate::oidc_client::discovery::Metadata;
use crate::error::Result;

pub enum Fault {
    /// Or it is not a JWT at all.
    Signature,
    Issuer,
    Audience,
    NotYet,
    Incomplete,
}

impl Oidc {
    /// Expiry is the caller's to check. The outer error is for when the provider's keys cannot be had.
    pub(super) async fn check_signed(
        &self,
        token: &str,
        audience: &str,
    ) -> Result<Result<TokenData<Claims>, Fault>> {
        // With HMAC allowed, anyone could sign with the provider's public key as the secret.
        let header = jsonwebtoken::decode_header(token).ok();
        let Some(header) = header.filter(|header| !AlgorithmFamily::Hmac.algorithms().contains(&header.alg))
        else {
            return Ok(Err(Fault::Signature));
        };
        let mut validation = Validation::new(header.alg);
        validation.set_issuer(&[self.settings.issuer.as_str()]);
        validation.set_audience(&[audience]);
        validation.set_required_spec_claims(&["iss", "aud"]);
        // The default minute of leeway suits `nbf`, for a provider whose clock is ahead.
        (validation.validate_nbf, validation.validate_exp) = (true, false);

        let known = self.discovery.current().await?;
        let outcome = decode(token, &candidate_keys(&known, &header), &validation);
        if !matches!(outcome, Err(Fault::Signature)) {
            return Ok(outcome);
        }
        // The provider may have a new key, even under the old one's id.
        match self.discovery.refresh().await {
            Ok(fresh) => Ok(decode(token, &candidate_keys(&fresh, &header), &validation)),
            Err(outage) if candidate_keys(&known, &header).is_empty() => Err(outage),
            Err(_) => Ok(outcome),
        }
    }
}

fn decode(token: &str, keys: &[DecodingKey], validation: &Validation) -> Result<TokenData<Claims>, Fault> {
    for key in keys {
        return match jsonwebtoken::decode(token, key, validation).map_err(|error| error.into_kind()) {
            Ok(data) => Ok(data),
            Err(ErrorKind::InvalidIssuer) => Err(Fault::Issuer),
            Err(ErrorKind::InvalidAudience) => Err(Fault::Audience),
            Err(ErrorKind::ImmatureSignature) => Err(Fault::NotYet),
            Err(ErrorKind::MissingRequiredClaim(claim)) if claim == "aud" => Err(Fault::Audience),
            Err(ErrorKind::MissingRequiredClaim(_)) => Err(Fault::Incomplete),
            Err(_) => continue,
        };
    }
    Err(Fault::Signature)
}

/// The provider's keys that the header could mean. Keys named by the token itself (`jku`, `jwk`) are never used.
fn candidate_keys(metadata: &Metadata, header: &Header) -> Vec<DecodingKey> {
    let keys = metadata.jwks().keys().iter();
    keys.filter_map(|key| serde_json::to_value(key).and_then(serde_json::from_value::<Jwk>).ok())
        .filter(|key| header.kid.is_none() || key.common.key_id == header.kid)
        .filter_map(|key| DecodingKey::from_jwk(&key).ok())
        .collect()
}

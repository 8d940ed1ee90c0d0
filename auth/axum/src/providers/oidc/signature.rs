//! Checks that a JWT is the provider's, and is addressed to us.

use jsonwebtoken::{
    AlgorithmFamily, DecodingKey, Header, TokenData, Validation, errors::ErrorKind, jwk::Jwk,
};

use super::{claims::Claims, client::Oidc};
use crate::{error::Result, oidc_client::discovery::Metadata};

pub enum JwtFault {
    /// The signature is wrong, or the token is not a JWT at all.
    Signature,
    Issuer,
    Audience,
    NotYet,
    Incomplete,
}

impl Oidc {
    /// Checks a JWT's signature, issuer and audience, but not its expiry. The outer error means that the provider's
    /// keys could not be fetched.
    pub(super) async fn verify_jwt(
        &self,
        token: &str,
        audience: &str,
    ) -> Result<Result<TokenData<Claims>, JwtFault>> {
        // With HMAC allowed, anyone could sign with the provider's public key as the secret.
        let header = jsonwebtoken::decode_header(token).ok();
        let Some(header) = header.filter(|header| !AlgorithmFamily::Hmac.algorithms().contains(&header.alg))
        else {
            return Ok(Err(JwtFault::Signature));
        };
        let mut validation = Validation::new(header.alg);
        validation.set_issuer(&[self.settings.issuer.as_str()]);
        validation.set_audience(&[audience]);
        validation.set_required_spec_claims(&["iss", "aud"]);
        // The default minute of leeway suits `nbf`, for a provider whose clock is ahead.
        (validation.validate_nbf, validation.validate_exp) = (true, false);

        let known = self.discovery.current().await?;
        let outcome = decode(token, &candidate_keys(&known, &header), &validation);
        if !matches!(outcome, Err(JwtFault::Signature)) {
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

fn decode(token: &str, keys: &[DecodingKey], validation: &Validation) -> Result<TokenData<Claims>, JwtFault> {
    for key in keys {
        return match jsonwebtoken::decode(token, key, validation).map_err(|error| error.into_kind()) {
            Ok(data) => Ok(data),
            Err(ErrorKind::InvalidIssuer) => Err(JwtFault::Issuer),
            Err(ErrorKind::InvalidAudience) => Err(JwtFault::Audience),
            Err(ErrorKind::ImmatureSignature) => Err(JwtFault::NotYet),
            Err(ErrorKind::MissingRequiredClaim(claim)) if claim == "aud" => Err(JwtFault::Audience),
            Err(ErrorKind::MissingRequiredClaim(_)) => Err(JwtFault::Incomplete),
            Err(_) => continue,
        };
    }
    Err(JwtFault::Signature)
}

/// The provider's keys that the header could mean. Keys named by the token itself (`jku`, `jwk`) are never used.
fn candidate_keys(metadata: &Metadata, header: &Header) -> Vec<DecodingKey> {
    let keys = metadata.jwks().keys().iter();
    keys.filter_map(|key| serde_json::to_value(key).and_then(serde_json::from_value::<Jwk>).ok())
        .filter(|key| header.kid.is_none() || key.common.key_id == header.kid)
        .filter_map(|key| DecodingKey::from_jwk(&key).ok())
        .collect()
}

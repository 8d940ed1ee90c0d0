//! Signs and checks HS256 JWTs for one subject.

use std::marker::PhantomData;

use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use picket_auth_types::auth::Secret;
use picket_base::{clock::SECOND, random};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::token::TokenHash;
use crate::error::{Error, Result};

/// A JWT's claims. Times are Unix milliseconds here, and seconds in the token.
pub struct Claims<T> {
    pub issued_at: i64,
    pub expires_at: i64,
    /// A struct of further claims, or `()`.
    pub more: T,
}

#[derive(Serialize)]
struct Written<'a, T> {
    sub: &'a str,
    iat: i64,
    exp: i64,
    jti: String,
    #[serde(flatten)]
    more: &'a T,
}

/// JWT times may have a fraction, and some libraries give them one.
#[derive(Deserialize)]
struct Read<T> {
    iat: f64,
    exp: f64,
    #[serde(flatten)]
    more: T,
}

/// Signs and verifies the JWTs of one subject. Tokens of another subject are refused, even under the same secret.
pub struct Hs256<T> {
    subject: &'static str,
    encoding: EncodingKey,
    decoding: DecodingKey,
    validation: Validation,
    claims: PhantomData<fn(T)>,
}

impl<T: Serialize + DeserializeOwned> Hs256<T> {
    pub fn new(secret: &Secret, subject: &'static str) -> Result<Self> {
        crate::credentials::jwt_backend::choose();
        let mut validation = Validation::new(Algorithm::HS256);
        // The library compares `sub` only if it is there, and allows a minute of leeway by default.
        validation.sub = Some(subject.to_owned());
        validation.set_required_spec_claims(&["sub", "exp"]);
        validation.leeway = 0;
        validation.validate_nbf = true;
        // It also accepts a token during the second named by `exp`, so `verify` checks that itself.
        validation.validate_exp = false;
        let secret = secret.expose().as_bytes();
        Ok(Self {
            subject,
            encoding: EncodingKey::from_secret(secret).map_err(Error::internal)?,
            decoding: DecodingKey::from_secret(secret).map_err(Error::internal)?,
            validation,
            claims: PhantomData,
        })
    }

    /// Signs a token. Each gets a random `jti`, so that no two are alike.
    pub fn sign(&self, claims: &Claims<T>) -> Result<Secret> {
        let (iat, exp) = (claims.issued_at / SECOND, claims.expires_at / SECOND);
        let payload = Written { sub: self.subject, iat, exp, jti: random::id(), more: &claims.more };
        let token = jsonwebtoken::encode(&Header::new(Algorithm::HS256), &payload, &self.encoding);
        token.map(Secret::from).map_err(Error::internal)
    }

    pub fn verify(&self, token: &str, now: i64) -> Option<Claims<T>> {
        let Read { iat, exp, more } =
            jsonwebtoken::decode(token, &self.decoding, &self.validation).ok()?.claims;
        let in_ms = |seconds: f64| (seconds * SECOND as f64) as i64;
        Some(Claims { issued_at: in_ms(iat), expires_at: in_ms(exp), more })
            .filter(|claims| now < claims.expires_at)
    }
}

pub fn looks_like_jwt(token: &str) -> bool {
    token.split('.').count() == 3
}

/// Returns the hash that identifies a JWT for revocation, with or without a `jti`. The signature is left out, since for
/// some algorithms a holder can turn one valid signature into another.
pub fn fingerprint(token: &str) -> TokenHash {
    TokenHash::of(token.rsplit_once('.').map_or(token, |(signed, _)| signed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_good_until_the_very_millisecond_of_its_expiry() {
        let keys = Hs256::new(&"s".repeat(32).into(), "owner").unwrap();
        let token = keys.sign(&Claims { issued_at: 1000, expires_at: 61_000, more: () }).unwrap();
        assert!(keys.verify(token.expose(), 60_999).is_some());
        assert!(keys.verify(token.expose(), 61_000).is_none());
    }
}

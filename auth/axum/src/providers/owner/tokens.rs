//! Issues, checks and revokes the owner's JWTs.

use std::sync::Arc;

use picket_auth_types::auth::Secret;
use picket_base::{
    clock::{SECOND, now_ms},
    db::Db,
};
use serde::{Deserialize, Serialize};

use super::{
    devices::Device,
    keys::{Keys, value_name},
};
use crate::{
    credentials::{
        jwt::{self, Claims},
        revocations::Revocations,
        token::TokenHash,
    },
    db::Values,
    error::Result,
    refusal,
    settings::values::{OwnerPassword, OwnerSettings},
    sign_in::gate::Admitted,
};

const SUBJECT: &str = "owner";

/// Identifies a token for revocation. Its media cookie has the same id, so revoking one revokes both.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct TokenId {
    /// All the tokens of a remembered device have the device's id, and are revoked together.
    pub token: TokenHash,
    /// For a remembered device, when the password was given. A renewal does not count as a recent sign-in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub remembered_since: Option<i64>,
}

/// A token's claims besides its subject and times.
#[derive(Serialize, Deserialize)]
struct ExtraClaims {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    remembered_device: Option<Device>,
}

pub struct Tokens {
    pub lifetime_seconds: u32,
    pub revocations: Arc<Revocations>,
    keys: Keys<ExtraClaims>,
}

impl Tokens {
    pub async fn new(settings: &OwnerSettings, db: &Db) -> Result<Self> {
        end_tokens_of_another_password(settings, db).await?;
        Ok(Self {
            lifetime_seconds: settings.token_seconds,
            revocations: Revocations::load(db.clone()).await?,
            keys: Keys::new(settings, SUBJECT, db).await?,
        })
    }

    pub fn issue(&self, _: Admitted) -> Result<(Secret, Claims<TokenId>)> {
        self.sign(None)
    }

    pub fn issue_to(&self, device: Device) -> Result<(Secret, Claims<TokenId>)> {
        self.sign(Some(device))
    }

    fn sign(&self, remembered_device: Option<Device>) -> Result<(Secret, Claims<TokenId>)> {
        let (issued_at, more) = (now_ms(), ExtraClaims { remembered_device });
        let claims =
            Claims { issued_at, expires_at: issued_at + i64::from(self.lifetime_seconds) * SECOND, more };
        let token = self.keys.sign(&claims)?;
        let named = name(token.expose(), claims);
        Ok((token, named))
    }

    /// Verifies a token, without reading the database.
    pub fn check(&self, token: &str) -> Result<Claims<TokenId>> {
        let claims = self.keys.verify(token, now_ms());
        let claims =
            name(token, claims.ok_or_else(|| refusal::invalid("The token is invalid or has expired"))?);
        if self.is_live(&claims) { Ok(claims) } else { Err(refusal::invalid("The token has been revoked")) }
    }

    pub fn is_live(&self, Claims { issued_at, more, .. }: &Claims<TokenId>) -> bool {
        self.revocations.is_owner_token_valid(&more.token, more.remembered_since.unwrap_or(*issued_at))
    }
}

fn name(token: &str, Claims { issued_at, expires_at, more }: Claims<ExtraClaims>) -> Claims<TokenId> {
    let more = match more.remembered_device {
        Some(device) => TokenId { remembered_since: Some(device.since()), token: device.into_id() },
        None => TokenId { token: jwt::fingerprint(token), remembered_since: None },
    };
    Claims { issued_at, expires_at, more }
}

/// Revokes all tokens if the operator has changed the password in the settings. The stored fingerprint depends on the
/// signing secret, so the database alone is no help in guessing the password.
async fn end_tokens_of_another_password(settings: &OwnerSettings, db: &Db) -> Result<()> {
    let password = match &settings.password {
        OwnerPassword::Plain(password) => password.expose(),
        OwnerPassword::Hashed(hash) => hash.expose(),
    };
    for secret in
        [&settings.jwt_secret].into_iter().chain(settings.previous_secret.iter().map(|(secret, _)| secret))
    {
        let name = value_name("owner_password_mark", secret);
        let mark = TokenHash::of(&format!("{}\0{password}", secret.expose()));
        if db.value_or_insert(&name, mark.as_str()).await? != mark.as_str() {
            tracing::info!("the owner's password has changed, so earlier tokens are ended");
            Revocations::revoke_all_owner_tokens(db, None).await?;
            db.set_value(&name, mark.as_str()).await?;
        }
    }
    Ok(())
}

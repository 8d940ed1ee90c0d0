//! Issues, checks and revokes the owner's JWTs.

use std::sync::Arc;

use picket_auth_types::auth::Secret;
use picket_base::{
    clock::{SECOND, now_ms},
    db::Db,
};
use serde::{Deserialize, Serialize};

use crate::{
    db::Values,
    error::Result,
    gate::Admitted,
    jwt::{self, Claims, Hs256},
    refusal,
    revocations::Revocations,
    settings::modes::{OwnerPassword, OwnerSettings},
    token::TokenHash,
};

const SUBJECT: &str = "owner";

/// Which token this is about. Its media pass names it too, so that revoking the one ends the other.
#[derive(Serialize, Deserialize)]
pub struct Which {
    pub token: TokenHash,
}

pub struct Tokens {
    pub lifetime_seconds: u32,
    pub revocations: Arc<Revocations>,
    keys: Hs256<()>,
    /// The keys from before a rotation, and when they stop counting.
    previous: Option<(Hs256<()>, i64)>,
}

impl Tokens {
    pub async fn new(settings: &OwnerSettings, db: &Db) -> Result<Self> {
        end_tokens_of_another_password(settings, db).await?;
        Ok(Self {
            lifetime_seconds: settings.token_seconds,
            revocations: Revocations::load(db.clone()).await?,
            keys: Hs256::new(&settings.jwt_secret, SUBJECT)?,
            previous: previous_keys(settings, db).await?,
        })
    }

    pub fn issue(&self, _: Admitted) -> Result<(Secret, Claims<Which>)> {
        let now = now_ms();
        let claims =
            Claims { issued_at: now, expires_at: now + i64::from(self.lifetime_seconds) * SECOND, more: () };
        let token = self.keys.sign(&claims)?;
        let named = name(token.expose(), claims);
        Ok((token, named))
    }

    /// Reads no database.
    pub fn check(&self, token: &str) -> Result<Claims<Which>> {
        let now = now_ms();
        let by_previous = || self.previous.as_ref().filter(|(_, until)| now < *until)?.0.verify(token, now);
        let claims = self.keys.verify(token, now).or_else(by_previous);
        let claims =
            name(token, claims.ok_or_else(|| refusal::invalid("The token is invalid or has expired"))?);
        if self.is_live(&claims) { Ok(claims) } else { Err(refusal::invalid("The token has been revoked")) }
    }

    pub fn is_live(&self, claims: &Claims<Which>) -> bool {
        let token = &claims.more.token;
        !self.revocations.contains(token)
            && !self.revocations.is_cut_off(token, claims.issued_at)
            && !self.revocations.predates_restore(claims.issued_at)
    }
}

fn name(token: &str, Claims { issued_at, expires_at, more: () }: Claims<()>) -> Claims<Which> {
    Claims { issued_at, expires_at, more: Which { token: jwt::fingerprint(token) } }
}

/// The grace period runs from the first start after the rotation, so a restart does not lengthen it.
async fn previous_keys(settings: &OwnerSettings, db: &Db) -> Result<Option<(Hs256<()>, i64)>> {
    let Some((secret, seconds)) = &settings.previous_secret else { return Ok(None) };
    let name = value_name("jwt_secret_retired_at", secret);
    let retired_at: i64 = db.value_or_insert(&name, &now_ms().to_string()).await?.parse().unwrap_or_default();
    Ok(Some((Hs256::new(secret, SUBJECT)?, retired_at + i64::from(*seconds) * SECOND)))
}

/// The host can change the password in the settings, where no command sees it. What is stored to notice that
/// depends on the signing secret, so the database alone gives nothing to guess against.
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
            Revocations::cut_off_now(db, None).await?;
            db.set_value(&name, mark.as_str()).await?;
        }
    }
    Ok(())
}

fn value_name(topic: &str, secret: &Secret) -> String {
    format!("{topic}:{}", &TokenHash::of(secret.expose()).as_str()[..8])
}

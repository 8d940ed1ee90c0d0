//! Signs with the owner's secret, and for a while after a rotation accepts the one before.

use picket_auth_types::auth::Secret;
use picket_base::{
    clock::{SECOND, now_ms},
    db::Db,
};
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    credentials::{
        jwt::{Claims, Hs256},
        token::TokenHash,
    },
    db::Values,
    error::Result,
    settings::values::OwnerSettings,
};

pub struct Keys<T> {
    current: Hs256<T>,
    /// The previous key, and when it stops being accepted.
    previous: Option<(Hs256<T>, i64)>,
}

impl<T: Serialize + DeserializeOwned> Keys<T> {
    /// Loads the keys. The grace period runs from the first start after a rotation, so a restart does not lengthen it.
    pub async fn new(settings: &OwnerSettings, subject: &'static str, db: &Db) -> Result<Self> {
        let mut keys = Self { current: Hs256::new(&settings.jwt_secret, subject)?, previous: None };
        if let Some((secret, seconds)) = &settings.previous_secret {
            let name = value_name("jwt_secret_retired_at", secret);
            let retired_at: i64 =
                db.value_or_insert(&name, &now_ms().to_string()).await?.parse().unwrap_or_default();
            keys.previous = Some((Hs256::new(secret, subject)?, retired_at + i64::from(*seconds) * SECOND));
        }
        Ok(keys)
    }

    pub fn sign(&self, claims: &Claims<T>) -> Result<Secret> {
        self.current.sign(claims)
    }

    pub fn verify(&self, token: &str, now: i64) -> Option<Claims<T>> {
        let by_previous = || self.previous.as_ref().filter(|(_, until)| now < *until)?.0.verify(token, now);
        self.current.verify(token, now).or_else(by_previous)
    }
}

/// Returns the name under which a value that belongs to one secret is stored.
pub fn value_name(topic: &str, secret: &Secret) -> String {
    format!("{topic}:{}", &TokenHash::of(secret.expose()).as_str()[..8])
}

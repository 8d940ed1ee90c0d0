//! Stores and checks the access key's hash.
//!
//! The database is the source of truth, and Redis gets a copy. If only Redis held it, a Redis that came back empty
//! would look like a first start, and the bootstrap key would work again.

use picket_auth_types::auth::{Method, Secret};
use picket_base::db::Db;
use tokio::sync::Mutex;

use crate::{
    credentials::{
        password::{PasswordHash, Passwords},
        token::TokenHash,
    },
    db::{ACCESS_KEY_HASH, Redis, Values},
    error::{Error, Result},
    sessions::{self, SessionStore},
    settings::values::DEFAULT_ACCESS_KEY,
};

const IN_REDIS: &str = "auth:password";

pub struct Key {
    db: Db,
    redis: Option<Redis>,
    sessions: SessionStore,
    passwords: Passwords,
    /// The last hash that was compared with the default key, and the result. It is cached because bcrypt is slow.
    known_default: Mutex<Option<(PasswordHash, bool)>>,
}

impl Key {
    pub fn new(db: Db, redis: Option<Redis>, passwords: Passwords) -> Self {
        let sessions = sessions::open_store(&db, redis.as_ref());
        Self { db, redis, sessions, passwords, known_default: Mutex::default() }
    }

    /// Whether a key was ever set. A key that is only in Redis is copied to the database.
    pub(super) async fn exists(&self) -> Result<bool> {
        if self.db.value(ACCESS_KEY_HASH).await?.is_some() {
            return Ok(true);
        }
        let Some(redis) = &self.redis else { return Ok(false) };
        let Some(hash) = redis.get(IN_REDIS).await? else {
            return Ok(false);
        };
        self.db.value_or_insert(ACCESS_KEY_HASH, PasswordHash::from_stored(&hash)?.expose()).await?;
        Ok(true)
    }

    pub(super) async fn bootstrap(&self, first: &Secret) -> Result<()> {
        let hash = self.passwords.hash_preferring_bcrypt(first).await?;
        self.db.value_or_insert(ACCESS_KEY_HASH, hash.expose()).await.map(drop)
    }

    pub(super) async fn matches(&self, given: &Secret, hash: &PasswordHash) -> Result<bool> {
        self.passwords.verify(given, hash).await
    }

    pub(super) async fn is_default(&self) -> Result<bool> {
        let (hash, mut known) = (self.hash().await?, self.known_default.lock().await);
        if let Some((_, is_default)) = known.as_ref().filter(|(tried, _)| *tried == hash) {
            return Ok(*is_default);
        }
        let is_default = self.passwords.verify(&DEFAULT_ACCESS_KEY.to_owned().into(), &hash).await?;
        *known = Some((hash, is_default));
        Ok(is_default)
    }

    /// Sets a new key. With `checked`, it fails unless that is still the stored hash, so that a change which was
    /// allowed by the old key cannot undo a reset.
    pub async fn replace(&self, key: &Secret, checked: Option<&PasswordHash>) -> Result<()> {
        if key.expose() == DEFAULT_ACCESS_KEY {
            return Err(Error::InvalidRequest(
                "That is the default key, which everyone knows. Choose another".to_owned(),
            ));
        }
        self.passwords.check_new(key, &[]).await?;
        // Better to stop here than to change the key and then fail to copy it.
        self.sessions.ping().await?;
        let hash = self.passwords.hash_preferring_bcrypt(key).await?;
        if let Some(checked) = checked
            && *checked != self.hash().await?
        {
            return Err(Error::Conflict("The access key has just been changed by someone else".to_owned()));
        }
        self.db.set_value(ACCESS_KEY_HASH, hash.expose()).await?;
        self.copy_to_redis().await
    }

    pub async fn end_sessions(&self, except: Option<&TokenHash>) -> Result<()> {
        self.sessions.remove_all(Method::AccessKey.name(), except).await
    }

    pub(super) async fn copy_to_redis(&self) -> Result<()> {
        let Some(redis) = &self.redis else { return Ok(()) };
        redis.set(IN_REDIS, self.hash().await?.expose()).await
    }

    pub(super) async fn hash(&self) -> Result<PasswordHash> {
        let stored = self.db.value(ACCESS_KEY_HASH).await?.unwrap_or_default();
        Ok(PasswordHash::even_if_damaged(stored))
    }
}

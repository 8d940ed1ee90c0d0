//! The list of JWTs that were revoked before they expired.
//!
//! The list is in memory, so that checking a token reads no database, and in the database, so that it
//! outlives a restart and other processes, such as a command, can add to it.

use std::{
    collections::HashMap,
    sync::{Arc, PoisonError, RwLock, RwLockWriteGuard, Weak},
    time::Duration,
};

use picket_base::{
    clock::{MINUTE, SECOND, now_ms},
    db::Db,
};
use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;

use super::{identity::Identity, token::TokenHash};
use crate::{
    db::{Values, set_value},
    error::{Error, Result},
};

const REFRESH_EVERY: Duration = Duration::from_millis(500);
const CUT_OFF: &str = "owner_tokens_cut_off";
const RESTORED_AT: &str = "restored_at";

pub struct Revocations {
    db: Db,
    cache: RwLock<Cache>,
}

#[derive(Default)]
struct Cache {
    /// Each revoked token with its expiry, after which it can be forgotten.
    tokens: HashMap<TokenHash, i64>,
    cut_off: CutOff,
    restored_at: i64,
}

impl Cache {
    /// Tokens from before a restore count as revoked, since the restored database cannot know which were signed out.
    fn is_revoked(&self, token: &TokenHash, issued_at: Option<i64>) -> bool {
        self.tokens.contains_key(token) || issued_at.is_some_and(|time| time < self.restored_at)
    }
}

/// Revokes all of the owner's tokens by their time of issue, since there is no list of them.
#[derive(Default, Serialize, Deserialize)]
struct CutOff {
    issued_before: i64,
    spared: Option<TokenHash>,
}

impl Revocations {
    pub async fn load(db: Db) -> Result<Arc<Self>> {
        let (revocations, now) = (Arc::new(Self { db, cache: RwLock::default() }), now_ms());
        revocations.read_since(0).await?;
        tokio::spawn(refresh_periodically(Arc::downgrade(&revocations), now));
        Ok(revocations)
    }

    /// Whether one of the owner's tokens or remembered devices is still valid.
    pub fn is_owner_token_valid(&self, token: &TokenHash, issued_at: i64) -> bool {
        let cache = self.cache.read().unwrap_or_else(PoisonError::into_inner);
        let is_cut_off =
            issued_at < cache.cut_off.issued_before && cache.cut_off.spared.as_ref() != Some(token);
        !is_cut_off && !cache.is_revoked(token, Some(issued_at))
    }

    /// Whether a token from an OIDC provider has been revoked.
    #[cfg(feature = "oidc")]
    pub fn is_revoked(&self, token: &TokenHash, issued_at: Option<i64>) -> bool {
        self.cache.read().unwrap_or_else(PoisonError::into_inner).is_revoked(token, issued_at)
    }

    /// Revokes every token issued so far, as part of restoring a backup.
    pub async fn note_restore(db: &mut AnyConnection) -> Result<()> {
        set_value(db, RESTORED_AT, &now_ms().to_string()).await
    }

    /// Revokes the JWT that `identity` was read from.
    pub async fn revoke(&self, identity: &Identity) -> Result<()> {
        let (Some(token), Some(expires_at)) = (&identity.credential, identity.expires_at) else {
            return Ok(());
        };
        self.revoke_until(token, expires_at).await
    }

    pub async fn revoke_until(&self, token: &TokenHash, expires_at: i64) -> Result<()> {
        consume(&self.db, token, expires_at).await?;
        self.cache_mut().tokens.insert(token.clone(), expires_at);
        Ok(())
    }

    /// Revokes all of the owner's tokens but `spared`. By the time this returns, every running server refuses them.
    pub async fn revoke_all_owner_tokens(db: &Db, spared: Option<TokenHash>) -> Result<()> {
        // `iat` counts whole seconds, so the line is drawn at the next one, which is then waited for.
        let cut_off = CutOff { issued_before: (now_ms() / SECOND + 1) * SECOND, spared };
        db.set_value(CUT_OFF, &serde_json::to_string(&cut_off).map_err(Error::internal)?).await?;
        tokio::time::sleep(Duration::from_secs(1)).await;
        Ok(())
    }

    async fn read_since(&self, since: i64) -> Result<()> {
        let query =
            sqlx::query_as("SELECT token_hash, expires_at FROM auth_revoked_tokens WHERE revoked_at >= $1");
        let rows: Vec<(String, i64)> = query.bind(since).fetch_all(self.db.reader()).await?;
        let cut_off = self.db.value(CUT_OFF).await?.and_then(|text| serde_json::from_str(&text).ok());
        let restored_at = self.db.value(RESTORED_AT).await?.and_then(|text| text.parse().ok());

        let (mut cache, now) = (self.cache_mut(), now_ms());
        cache.cut_off = cut_off.unwrap_or_default();
        cache.restored_at = restored_at.unwrap_or_default();
        cache
            .tokens
            .extend(rows.into_iter().map(|(hash, expires_at)| (TokenHash::from_stored(hash), expires_at)));
        cache.tokens.retain(|_, expires_at| *expires_at > now);
        Ok(())
    }

    fn cache_mut(&self) -> RwLockWriteGuard<'_, Cache> {
        self.cache.write().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Adds a token to the stored list, and returns whether it was new there. Callers use that to make a token single-use.
pub async fn consume(db: &Db, token: &TokenHash, expires_at: i64) -> Result<bool> {
    let now = now_ms();
    sqlx::query("DELETE FROM auth_revoked_tokens WHERE expires_at <= $1")
        .bind(now)
        .execute(db.writer())
        .await?;
    let insert = sqlx::query(
        "INSERT INTO auth_revoked_tokens (token_hash, revoked_at, expires_at) VALUES ($1, $2, $3)
         ON CONFLICT (token_hash) DO NOTHING",
    );
    let inserted = insert.bind(token.as_str()).bind(now).bind(expires_at).execute(db.writer()).await?;
    Ok(inserted.rows_affected() == 1)
}

async fn refresh_periodically(revocations: Weak<Revocations>, mut read_at: i64) {
    loop {
        tokio::time::sleep(REFRESH_EVERY).await;
        let Some(revocations) = revocations.upgrade() else { return };
        let now = now_ms();
        // The overlap covers slow commits, and clocks that differ between processes.
        match revocations.read_since(read_at - MINUTE).await {
            Ok(()) => read_at = now,
            Err(cause) => tracing::debug!(%cause, "could not refresh the revoked tokens"),
        }
    }
}

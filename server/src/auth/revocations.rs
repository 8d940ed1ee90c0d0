//! JWTs that were ended before their time.
//!
//! The list is in memory, so that checking a token reads no database, and in the database, so that it
//! outlives a restart and other processes, such as `picket passwd`, can add to it.

use std::{
    collections::HashMap,
    sync::{Arc, PoisonError, RwLock, RwLockWriteGuard, Weak},
    time::Duration,
};

use super::{identity::Identity, token::TokenHash};
use crate::{
    clock::{MINUTE, SECOND, now_ms},
    db::Db,
    error::Result,
};

const REFRESH_EVERY: Duration = Duration::from_millis(500);
const CUT_OFF: &str = "tokens_revoked_before";

pub struct Revocations {
    db: Db,
    known: RwLock<Known>,
}

#[derive(Default)]
struct Known {
    /// Each with its expiry, after which it need not be remembered.
    tokens: HashMap<TokenHash, i64>,
    issued_before: i64,
}

impl Revocations {
    pub async fn load(db: Db) -> Result<Arc<Self>> {
        let (revocations, now) = (Arc::new(Self { db, known: RwLock::default() }), now_ms());
        revocations.read_since(0).await?;
        tokio::spawn(keep_fresh(Arc::downgrade(&revocations), now));
        Ok(revocations)
    }

    pub fn contains(&self, token: &TokenHash) -> bool {
        self.known.read().unwrap_or_else(PoisonError::into_inner).tokens.contains_key(token)
    }

    /// The owner's tokens from before this time are all revoked.
    pub fn cut_off(&self) -> i64 {
        self.known.read().unwrap_or_else(PoisonError::into_inner).issued_before
    }

    /// Ends the JWT that `identity` was read from.
    pub(super) async fn revoke(&self, identity: &Identity) -> Result<()> {
        let (Some(token), Some(expires_at)) = (&identity.credential, identity.expires_at) else {
            return Ok(());
        };
        add(&self.db, token, expires_at).await?;
        self.known_mut().tokens.insert(token.clone(), expires_at);
        Ok(())
    }

    /// Ends every owner's token issued so far. When this returns, a running server knows.
    pub async fn revoke_all(db: &Db) -> Result<()> {
        // `iat` counts whole seconds, so the line is drawn at the next one, which is then waited for.
        let cut_off = (now_ms() / SECOND + 1) * SECOND;
        db.set_value(CUT_OFF, &cut_off.to_string()).await?;
        tokio::time::sleep(Duration::from_secs(1)).await;
        Ok(())
    }

    async fn read_since(&self, since: i64) -> Result<()> {
        let query =
            sqlx::query_as("SELECT token_hash, expires_at FROM revoked_tokens WHERE revoked_at >= $1");
        let rows: Vec<(String, i64)> = query.bind(since).fetch_all(self.db.reader()).await?;
        let cut_off = self.db.value(CUT_OFF).await?.and_then(|text| text.parse().ok());

        let (mut known, now) = (self.known_mut(), now_ms());
        known.issued_before = cut_off.unwrap_or_default();
        known
            .tokens
            .extend(rows.into_iter().map(|(hash, expires_at)| (TokenHash::from_stored(hash), expires_at)));
        known.tokens.retain(|_, expires_at| *expires_at > now);
        Ok(())
    }

    fn known_mut(&self) -> RwLockWriteGuard<'_, Known> {
        self.known.write().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Puts a token on the stored list, and tells whether it is new there. That also makes a token single-use.
pub(super) async fn add(db: &Db, token: &TokenHash, expires_at: i64) -> Result<bool> {
    let now = now_ms();
    sqlx::query("DELETE FROM revoked_tokens WHERE expires_at <= $1").bind(now).execute(db.writer()).await?;
    let insert = sqlx::query(
        "INSERT INTO revoked_tokens (token_hash, revoked_at, expires_at) VALUES ($1, $2, $3)
         ON CONFLICT (token_hash) DO NOTHING",
    );
    Ok(insert.bind(token.as_str()).bind(now).bind(expires_at).execute(db.writer()).await?.rows_affected()
        == 1)
}

async fn keep_fresh(revocations: Weak<Revocations>, mut read_at: i64) {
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

//! Server-side sessions, named by a cookie.

mod database;
#[cfg(feature = "redis")]
mod redis;
#[cfg(all(test, feature = "redis"))]
#[path = "../../tests/support/redis.rs"]
pub(super) mod redis_server;
mod store;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use picket_auth_types::{auth::LoginReply, fill};
use picket_base::{
    clock::{MINUTE, SECOND},
    db::Db,
};

use crate::{
    client::Client,
    cookies::{CookieJar, CookieSpec},
    error::{Error, Result},
    gate::Admitted,
    identity::Identity,
    provider::Presented,
    redis::Redis,
    token::{TokenHash, new_token},
};

pub use self::{
    database::end_all,
    store::{Session, SessionStore},
};

pub fn open_store(db: &Db, redis: Option<&Redis>) -> Arc<dyn SessionStore> {
    match redis {
        #[cfg(feature = "redis")]
        Some(redis) => Arc::new(redis::RedisStore::new(redis.clone(), db.clone())),
        _ => Arc::new(database::DatabaseStore(db.clone())),
    }
}

/// In milliseconds. With the two equal, a session does not slide.
#[derive(Clone, Copy)]
pub struct Lifetime {
    pub since_last_use: i64,
    pub at_most: i64,
}

impl Lifetime {
    pub fn fixed(seconds: u32) -> Self {
        let lifetime = i64::from(seconds) * SECOND;
        Self { since_last_use: lifetime, at_most: lifetime }
    }

    fn expiry(self, created_at: i64, now: i64) -> i64 {
        (now + self.since_last_use).min(created_at + self.at_most)
    }

    /// Use is noted only this often, so that a page of many requests is not as many writes.
    fn granularity(self) -> i64 {
        (self.since_last_use / 100).min(MINUTE)
    }
}

pub struct Sessions {
    pub store: Arc<dyn SessionStore>,
    pub cookie: CookieSpec,
    pub lifetime: Lifetime,
}

impl Sessions {
    /// Always with a new token; a session that the browser had before is ended.
    pub async fn start(
        &self,
        admitted: Admitted,
        sign_out_url: Option<String>,
        client: &Client,
        cookies: &CookieJar,
        now: i64,
    ) -> Result<LoginReply> {
        if let Some(earlier) = cookies.get(&self.cookie) {
            self.store.remove(&TokenHash::of(&earlier)).await?;
        }
        let (identity, token, expires_at) =
            (admitted.identity(), new_token(), self.lifetime.expiry(now, now));
        let session = Session {
            subject: identity.user.id.clone(),
            created_at: now,
            signed_in_at: identity.signed_in_at.map_or(now, |then| then.min(now)),
            last_used: now,
            expires_at,
            client_ip: client.address.to_string(),
            user_agent: client.user_agent(),
            by_passkey: identity.by_passkey,
            sign_out_url,
        };
        self.store.insert(&TokenHash::of(token.expose()), &session).await?;
        cookies.set(&self.cookie, token.expose(), Some(expires_at - now));
        let used_default_password = identity.used_default_password;
        Ok(fill!(LoginReply {
            success: true,
            user: identity.user.clone(),
            expires_at,
            used_default_password
        }))
    }

    /// Takes back the session that `start` has just made, unless what it proved `still_stands`.
    ///
    /// A password can be reset, or a factor added, while a sign-in is being checked. That change ends the
    /// sessions that it finds afterwards, and this catches one that came too late to be found.
    pub async fn keep_only_if(&self, still_stands: Result<bool>, cookies: &CookieJar) -> Result<()> {
        if matches!(still_stands, Ok(true)) {
            return Ok(());
        }
        if let Some(token) = cookies.withdraw(&self.cookie) {
            self.store.remove(&TokenHash::of(&token)).await?;
        }
        still_stands.and(Err(Error::InvalidCredentials))
    }

    /// The live session that a request's cookie names. Slides it, and the cookie with it.
    pub async fn resume(&self, request: &Presented<'_>, now: i64) -> Result<Option<(TokenHash, Session)>> {
        let Some(token) = request.cookie(&self.cookie) else { return Ok(None) };
        let hash = TokenHash::of(&token);
        let Some(mut session) = self.store.load(&hash).await?.filter(|session| now < session.expires_at)
        else {
            request.cookies.discard_stale(&self.cookie);
            return Ok(None);
        };
        if now - session.last_used >= self.lifetime.granularity() {
            session.last_used = now;
            session.expires_at = self.lifetime.expiry(session.created_at, now);
            session.client_ip = request.client.address.to_string();
            self.store.update(&hash, &session).await?;
            request.cookies.set(&self.cookie, &token, Some(session.expires_at - now));
        }
        Ok(Some((hash, session)))
    }

    /// From now on, the session behind `identity` counts as one that has shown a passkey.
    #[cfg(feature = "passkeys")]
    pub async fn note_passkey(&self, identity: &Identity) -> Result<()> {
        let Some(token) = &identity.credential else { return Ok(()) };
        let Some(session) = self.store.load(token).await? else { return Ok(()) };
        self.store.update(token, &Session { by_passkey: true, ..session }).await
    }

    /// Gives the session's sign-out URL, if it has one.
    pub async fn end(&self, identity: &Identity, cookies: &CookieJar) -> Result<Option<String>> {
        let Some(token) = &identity.credential else { return Ok(None) };
        let session = self.store.load(token).await?;
        self.store.remove(token).await?;
        cookies.remove(&self.cookie);
        Ok(session.and_then(|session| session.sign_out_url))
    }
}

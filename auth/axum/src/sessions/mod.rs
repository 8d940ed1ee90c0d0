//! Server-side sessions, named by a cookie.

mod browser;
mod database;
#[cfg(feature = "redis")]
mod redis;
mod session;
mod store;
#[cfg(test)]
mod tests;

use async_trait::async_trait;
use picket_auth_types::{auth::LoginReply, fill};
use picket_base::{clock::now_ms, db::Db};

pub use self::{
    browser::BrowserSessions,
    database::end_all,
    session::{Lifetime, Renewals, Session},
    store::SessionStore,
};
use crate::{
    credentials::{
        identity::Identity,
        token::{TokenHash, new_token},
    },
    db::Redis,
    error::{Error, Result},
    request::{
        client::Client,
        cookies::{CookieJar, CookieSpec},
        credentials::RequestCredentials,
    },
    sign_in::gate::Admitted,
};

pub fn open_store(db: &Db, redis: Option<&Redis>) -> SessionStore {
    match redis {
        #[cfg(feature = "redis")]
        Some(redis) => SessionStore::new(redis::RedisStore::new(redis.clone(), db.clone()), db),
        _ => SessionStore::new(database::DatabaseStore(db.clone()), db),
    }
}

/// The options of a new session.
#[derive(Default)]
pub struct SessionOptions {
    pub remember: bool,
    pub sign_out_url: Option<String>,
    pub provider_session: Option<String>,
}

impl SessionOptions {
    pub fn remembering(remember: bool) -> Self {
        Self { remember, ..Self::default() }
    }
}

#[derive(Clone)]
pub struct Sessions {
    pub store: SessionStore,
    pub cookie: CookieSpec,
    pub lifetime: Lifetime,
    /// The lifetime of a remembered session, if those are allowed.
    pub long_lifetime: Option<Lifetime>,
}

impl Sessions {
    /// Starts a session, always with a new token. A session that the browser had before ends at once if it was someone
    /// else's, and otherwise when the new one is first used.
    pub async fn start(
        &self,
        admitted: Admitted,
        SessionOptions { remember, sign_out_url, provider_session }: SessionOptions,
        client: &Client,
        cookies: &CookieJar,
        now: i64,
    ) -> Result<LoginReply> {
        let (identity, token) = (admitted.identity(), new_token());
        let mut confirmation = None;
        for cookie in cookies.get(&self.cookie) {
            let hash = TokenHash::of(&cookie.value);
            match self.store.load(&hash).await? {
                Some(earlier) if earlier.subject == identity.user.id => {
                    confirmation.get_or_insert_with(|| earlier.next_confirmation(&hash));
                }
                _ => self.end_browser(&hash).await?,
            }
        }
        let remembered = remember && self.long_lifetime.is_some();
        let new = Session::new(identity, client, self.lifetime_if(remembered), now);
        let (expires_at, session) =
            (new.expires_at, Session { remembered, sign_out_url, provider_session, confirmation, ..new });
        self.store.insert(&TokenHash::of(token.expose()), &session).await?;
        cookies.replace(&self.cookie, token.expose(), Some(expires_at - now));
        let used_default_password = identity.used_default_password;
        Ok(fill!(LoginReply {
            success: true,
            user: identity.user.clone(),
            expires_at,
            used_default_password
        }))
    }

    fn lifetime_if(&self, remembered: bool) -> Lifetime {
        self.long_lifetime.filter(|_| remembered).unwrap_or(self.lifetime)
    }

    /// Cancels the session that `start` has just made, unless its credential `is_still_valid`.
    ///
    /// A password can be reset, or a factor added, while a sign-in is being checked. That change ends the
    /// sessions that it finds afterwards, and this catches one that came too late to be found.
    pub async fn keep_only_if(&self, is_still_valid: Result<bool>, cookies: &CookieJar) -> Result<()> {
        if matches!(is_still_valid, Ok(true)) {
            return Ok(());
        }
        if let Some(token) = cookies.withdraw(&self.cookie) {
            self.store.remove(&TokenHash::of(&token)).await?;
        }
        is_still_valid.and(Err(Error::InvalidCredentials))
    }

    /// Returns the newest live session that the request's cookies name, and extends it and its cookie.
    pub async fn resume(
        &self,
        request: &RequestCredentials<'_>,
        now: i64,
    ) -> Result<Option<(TokenHash, Session)>> {
        for cookie in request.cookies_of(&self.cookie) {
            let hash = TokenHash::of(&cookie.value);
            let Some(mut session) =
                self.store.load(&hash).await?.filter(|session| session.is_live(self.long_lifetime, now))
            else {
                request.cookies.discard_stale(&self.cookie, &cookie);
                continue;
            };
            let lifetime = self.lifetime_if(session.remembered);
            if now - session.last_used >= lifetime.granularity() {
                session.note_use(request.client, lifetime, now);
                self.store.update(&hash, session.clone());
                request.cookies.extend(&self.cookie, &cookie, session.expires_at - now);
            }
            self.end_replaced(&hash, &session).await;
            return Ok(Some((hash, session)));
        }
        Ok(None)
    }

    /// Deletes the request's cookies, when the session that `resume` gave is of someone who cannot sign in.
    pub fn discard(&self, cookies: &CookieJar) {
        cookies.withdraw(&self.cookie);
        cookies.get(&self.cookie).iter().for_each(|cookie| cookies.discard_stale(&self.cookie, cookie));
    }

    /// Marks the session behind `identity` as one in which a passkey has been used.
    #[cfg(feature = "passkeys")]
    pub async fn note_passkey(&self, identity: &Identity) -> Result<()> {
        let Some(token) = &identity.credential else { return Ok(()) };
        let Some(session) = self.store.load(token).await? else { return Ok(()) };
        self.store.update(token, Session { by_passkey: true, ..session }).wait_briefly().await;
        Ok(())
    }

    /// Signs the browser out, and returns the session's sign-out URL if it has one.
    pub async fn end(&self, identity: &Identity, cookies: &CookieJar) -> Result<Option<String>> {
        let Some(token) = &identity.credential else { return Ok(None) };
        let session = self.store.load(token).await?;
        for cookie in cookies.get(&self.cookie) {
            self.end_browser(&TokenHash::of(&cookie.value)).await?;
        }
        cookies.remove_all(&self.cookie);
        Ok(session.and_then(|session| session.sign_out_url))
    }
}

#[async_trait]
impl BrowserSessions for Sessions {
    fn store(&self) -> &SessionStore {
        &self.store
    }

    fn is_live(&self, _: &TokenHash, session: &Session) -> bool {
        session.is_live(self.long_lifetime, now_ms())
    }

    async fn end_one(&self, token: &TokenHash) -> Result<()> {
        self.store.remove(token).await
    }
}

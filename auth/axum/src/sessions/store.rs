//! Where sessions are kept. A change to one is saved in the background, so that no request waits for it.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use async_trait::async_trait;
use picket_base::db::{Db, FirstAttempt};

use super::session::Session;
use crate::{credentials::token::TokenHash, error::Result};

/// The storage behind sessions: the database or Redis. It may return an expired session, which `Sessions` filters out.
/// An outage is `Error::Unavailable`, never an empty answer.
#[async_trait]
pub trait Backend: Send + Sync {
    async fn insert(&self, token: &TokenHash, session: &Session) -> Result<()>;

    /// Does nothing if the session is gone, so that a request in flight cannot undo a sign-out.
    async fn update(&self, token: &TokenHash, session: &Session) -> Result<()>;

    async fn load(&self, token: &TokenHash) -> Result<Option<Session>>;

    async fn remove(&self, token: &TokenHash) -> Result<()>;

    async fn list(&self, subject: &str) -> Result<Vec<(TokenHash, Session)>>;

    async fn remove_all(&self, subject: &str, except: Option<&TokenHash>) -> Result<()>;
}

#[derive(Clone)]
pub struct SessionStore {
    backend: Arc<dyn Backend>,
    db: Db,
    /// Changes that the backend does not have yet. They count only for a session that is still there.
    unsaved: Arc<Mutex<HashMap<TokenHash, Session>>>,
}

impl SessionStore {
    pub(super) fn new(backend: impl Backend + 'static, db: &Db) -> Self {
        Self { backend: Arc::new(backend), db: db.clone(), unsaved: Arc::default() }
    }

    pub async fn insert(&self, token: &TokenHash, session: &Session) -> Result<()> {
        self.backend.insert(token, session).await
    }

    pub async fn load(&self, token: &TokenHash) -> Result<Option<Session>> {
        // Read first, since it may be saved and forgotten while the backend answers.
        let unsaved = self.unsaved().get(token).cloned();
        Ok(self.backend.load(token).await?.map(|stored| stored.merged_with(unsaved)))
    }

    /// Changes a session. This server sees the change at once, and other replicas once it is saved.
    pub fn update(&self, token: &TokenHash, session: Session) -> FirstAttempt {
        let mut unsaved = self.unsaved();
        let merged = session.merged_with(unsaved.remove(token));
        unsaved.insert(token.clone(), merged);
        drop(unsaved);
        let (store, token) = (self.clone(), token.clone());
        let description = format!("the use of the session {}", token.as_str());
        self.db.write_in_background(description, move || async move { store.save(&token).await })
    }

    async fn save(&self, token: &TokenHash) -> Result<()> {
        let saving = self.unsaved().get(token).cloned();
        if let Some(session) = self.load(token).await? {
            self.backend.update(token, &session).await?;
        }
        let mut unsaved = self.unsaved();
        if unsaved.get(token) == saving.as_ref() {
            unsaved.remove(token);
        }
        Ok(())
    }

    pub async fn remove(&self, token: &TokenHash) -> Result<()> {
        self.backend.remove(token).await
    }

    /// One subject's sessions, in no order.
    pub async fn list(&self, subject: &str) -> Result<Vec<(TokenHash, Session)>> {
        let with_changes = |(token, stored): (TokenHash, Session)| {
            let session = stored.merged_with(self.unsaved().get(&token).cloned());
            (token, session)
        };
        Ok(self.backend.list(subject).await?.into_iter().map(with_changes).collect())
    }

    /// Signs a subject out everywhere, or everywhere else. Only an outage of the database can stop it.
    pub async fn remove_all(&self, subject: &str, except: Option<&TokenHash>) -> Result<()> {
        self.backend.remove_all(subject, except).await
    }

    pub async fn ping(&self) -> Result<()> {
        self.backend.load(&TokenHash::of("")).await.map(drop)
    }

    pub fn db(&self) -> &Db {
        &self.db
    }

    fn unsaved(&self) -> MutexGuard<'_, HashMap<TokenHash, Session>> {
        self.unsaved.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

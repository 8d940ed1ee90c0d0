//! The sessions of one browser, which has more than one while its user confirms their password.
//!
//! Signing in again gives a new session, but the reply that carries it may be late or lost. So the old session ends
//! only when the new one is first used. Until then the two are listed as one, and ending either ends both.

use async_trait::async_trait;

use super::{
    session::{Confirmation, Session},
    store::SessionStore,
};
use crate::{credentials::token::TokenHash, error::Result};

/// A mode's sessions, or the owner's remembered devices.
#[async_trait]
pub trait BrowserSessions: Clone + Send + Sync + 'static {
    fn store(&self) -> &SessionStore;

    fn is_live(&self, token: &TokenHash, session: &Session) -> bool;

    /// Ends this session and no other.
    async fn end_one(&self, token: &TokenHash) -> Result<()>;

    /// Ends this session, and any other of the same browser.
    async fn end_browser(&self, token: &TokenHash) -> Result<()> {
        if let Some(session) = self.store().load(token).await? {
            for (other, _) in others_of_browser(self.store(), token, &session).await? {
                self.end_one(&other).await?;
            }
        }
        self.end_one(token).await
    }

    /// Ends the sessions that this one replaces, if that is not done yet. Call it whenever a session is used.
    async fn end_replaced(&self, token: &TokenHash, session: &Session) {
        let Some(confirmation) = session.confirmation.clone().filter(|it| !it.is_complete) else { return };
        let description = format!("the end of the sessions that {} replaces", token.as_str());
        let (sessions, token, session) = (self.clone(), token.clone(), session.clone());
        let write = move || async move {
            for (other, earlier) in others_of_browser(sessions.store(), &token, &session).await? {
                if earlier.confirmations() < confirmation.count {
                    sessions.end_one(&other).await?;
                }
            }
            let confirmation = Some(Confirmation { is_complete: true, ..confirmation });
            sessions.store().update(&token, Session { confirmation, ..session });
            Result::<()>::Ok(())
        };
        self.store().db().write_in_background(description, write).wait_briefly().await;
    }
}

async fn others_of_browser(
    store: &SessionStore,
    token: &TokenHash,
    session: &Session,
) -> Result<Vec<(TokenHash, Session)>> {
    let mut all = store.list(&session.subject).await?;
    all.retain(|(other, its)| other != token && its.browser_id(other) == session.browser_id(token));
    Ok(all)
}

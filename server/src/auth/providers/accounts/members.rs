//! Turns a session cookie into a person, whichever door they came in by.

use std::sync::Arc;

use async_trait::async_trait;
use utoipa_axum::router::OpenApiRouter;

use super::{admin, own_sessions};
use crate::{
    auth::{
        cookies::CookieJar,
        directory::{Directory, Passkey, Person},
        gate::Gate,
        identity::Identity,
        provider::{Presented, Provider},
        providers::Toolkit,
        sessions::{Lifetime, Sessions},
        settings::{AccountSettings, ScopeCheck},
        totp::routes::SignOutOthers,
    },
    clock::{SECOND, now_ms},
    error::Result,
};

pub struct Members {
    pub directory: Directory,
    pub sessions: Sessions,
    pub gate: Arc<Gate>,
    pub(super) check_scope: ScopeCheck,
    pub(super) passwords_are_on: bool,
    issuer: Option<String>,
}

impl Members {
    pub(super) fn new(settings: &AccountSettings, kit: &Toolkit) -> Self {
        let lifetime = i64::from(settings.session_seconds) * SECOND;
        Self {
            directory: Directory::new(kit.db.clone(), kit.session_store.clone(), kit.passwords.clone()),
            sessions: kit.sessions(Lifetime { since_last_use: lifetime, at_most: lifetime }),
            gate: kit.gate.clone(),
            check_scope: settings.check_scope,
            passwords_are_on: settings.passwords,
            issuer: settings.oidc.as_ref().map(|oidc| oidc.issuer.to_string()),
        }
    }

    /// Read afresh for each request, so that disabling someone or changing a role holds at once.
    /// Turning a door off shuts out those who came in by it.
    pub(super) async fn identity(&self, user_id: &str, passkey: Passkey) -> Result<Option<Identity>> {
        let door_is_open = |person: &Person| match &person.issuer {
            None => self.passwords_are_on,
            issuer => *issuer == self.issuer,
        };
        let person =
            self.directory.find(user_id).await?.filter(|person| !person.disabled && door_is_open(person));
        Ok(person.map(|person| person.identity(passkey)))
    }
}

#[async_trait]
impl Provider for Members {
    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let Some((token, session)) = self.sessions.resume(request, now_ms()).await? else { return Ok(None) };
        let passkey = if session.by_passkey { Passkey::Shown } else { Passkey::NotShown };
        let Some(identity) = self.identity(&session.subject, passkey).await? else {
            request.cookies.discard_stale(&self.sessions.cookie);
            return Ok(None);
        };
        Ok(Some(session.complete(token, identity)))
    }

    async fn sign_out(&self, identity: &Identity, cookies: &CookieJar) -> Result<Option<String>> {
        self.sessions.end(identity, cookies).await
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        own_sessions::routes().merge(admin::routes()).with_state(self)
    }
}

#[async_trait]
impl SignOutOthers for Members {
    async fn sign_out_others(&self, me: &Identity) -> Result<()> {
        self.directory.end_sessions(&me.user.id, me.credential.as_ref()).await
    }
}

//! The provider that turns a session cookie into a user, whether they signed in by password, passkey or OIDC.

use std::sync::Arc;

use async_trait::async_trait;
use picket_base::clock::now_ms;
use utoipa_axum::router::OpenApiRouter;

use super::admin;
use crate::{
    credentials::identity::Identity,
    error::Result,
    middleware::provider::Provider,
    providers::toolkit::Toolkit,
    request::{cookies::CookieJar, credentials::RequestCredentials},
    routes::{sessions, totp::SignOutOthers},
    sessions::{Lifetime, Sessions},
    settings::{ScopeCheck, values::AccountSettings},
    sign_in::gate::Gate,
    users::{CredentialOrigin, UserStore},
};

pub struct Members {
    pub user_store: UserStore,
    pub sessions: Sessions,
    pub gate: Arc<Gate>,
    check_scope: ScopeCheck,
}

impl Members {
    pub fn new(settings: &AccountSettings, check_scope: ScopeCheck, kit: &Toolkit) -> Self {
        Self {
            user_store: UserStore::new(
                kit.app,
                kit.db.clone(),
                kit.session_store.clone(),
                kit.passwords.clone(),
                settings.enabled_methods(),
            ),
            sessions: kit.sessions(Lifetime::fixed(settings.session_seconds)),
            gate: kit.gate.clone(),
            check_scope,
        }
    }

    /// Loads a user's identity. Each request does so, so that disabling a user or changing a role takes effect at once.
    pub(super) async fn identity(&self, user_id: &str, origin: CredentialOrigin) -> Result<Option<Identity>> {
        let person = self
            .user_store
            .find(user_id)
            .await?
            .filter(|person| self.user_store.enabled_methods.allow_sign_in(person));
        Ok(person.map(|person| person.identity(origin)))
    }
}

#[async_trait]
impl Provider for Members {
    async fn find_identity(&self, id: &str, by_second_factor: bool) -> Result<Option<Identity>> {
        self.identity(id, CredentialOrigin::Issued { by_second_factor }).await
    }

    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        let Some((token, session)) = self.sessions.resume(request, now_ms()).await? else { return Ok(None) };
        let origin = CredentialOrigin::SignIn { by_passkey: session.by_passkey };
        let Some(identity) = self.identity(&session.subject, origin).await? else {
            self.sessions.discard(request.cookies);
            return Ok(None);
        };
        Ok(Some(session.complete(token, identity)))
    }

    async fn sign_out(&self, identity: &Identity, cookies: &CookieJar) -> Result<Option<String>> {
        self.sessions.end(identity, cookies).await
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        sessions::routes(self.sessions.clone())
            .merge(admin::routes(self.user_store.clone(), self.check_scope.clone()))
    }
}

#[async_trait]
impl SignOutOthers for Members {
    async fn sign_out_others(&self, me: &Identity) -> Result<()> {
        self.user_store.end_sessions(&me.user.id, me.credential.as_ref()).await
    }
}

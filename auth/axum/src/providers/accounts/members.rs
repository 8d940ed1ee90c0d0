//! Turns a session cookie into a person, whichever door they came in by.

use std::sync::Arc;

use async_trait::async_trait;
use picket_base::clock::now_ms;
use utoipa_axum::router::OpenApiRouter;

use crate::providers::accounts::admin;
use crate::request::cookies::CookieJar;
use crate::users::Directory;
use crate::users::Proof;
use crate::error::Result;
use crate::sign_in::gate::Gate;
use crate::credentials::identity::Identity;
use crate::request::credentials::Presented;
use crate::middleware::provider::Provider;
use crate::providers::toolkit::Toolkit;
use crate::routes::sessions;
use crate::routes::totp::SignOutOthers;
use crate::sessions::Lifetime;
use crate::sessions::Sessions;
use crate::settings::ScopeCheck;
use crate::settings::modes::AccountSettings;

pub struct Members {
    pub directory: Directory,
    pub sessions: Sessions,
    pub gate: Arc<Gate>,
    pub(super) check_scope: ScopeCheck,
}

impl Members {
    pub fn new(settings: &AccountSettings, check_scope: ScopeCheck, kit: &Toolkit) -> Self {
        Self {
            directory: Directory::new(
                kit.app,
                kit.db.clone(),
                kit.session_store.clone(),
                kit.passwords.clone(),
                settings.doors(),
            ),
            sessions: kit.sessions(Lifetime::fixed(settings.session_seconds)),
            gate: kit.gate.clone(),
            check_scope,
        }
    }

    /// Asked at each request, so that disabling someone or changing a role holds at once.
    pub(super) async fn identity(&self, user_id: &str, proof: Proof) -> Result<Option<Identity>> {
        let person = self.directory.find(user_id).await?.filter(|person| self.directory.doors.admit(person));
        Ok(person.map(|person| person.identity(proof)))
    }
}

#[async_trait]
impl Provider for Members {
    async fn recall(&self, id: &str, by_second_factor: bool) -> Result<Option<Identity>> {
        self.identity(id, Proof::HandedOut { by_second_factor }).await
    }

    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let Some((token, session)) = self.sessions.resume(request, now_ms()).await? else { return Ok(None) };
        let proof = Proof::SignIn { by_passkey: session.by_passkey };
        let Some(identity) = self.identity(&session.subject, proof).await? else {
            self.sessions.discard(request.cookies);
            return Ok(None);
        };
        Ok(Some(session.complete(token, identity)))
    }

    async fn sign_out(&self, identity: &Identity, cookies: &CookieJar) -> Result<Option<String>> {
        self.sessions.end(identity, cookies).await
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        sessions::routes(self.sessions.clone()).merge(admin::routes().with_state(self))
    }
}

#[async_trait]
impl SignOutOthers for Members {
    async fn sign_out_others(&self, me: &Identity) -> Result<()> {
        self.directory.end_sessions(&me.user.id, me.credential.as_ref()).await
    }
}

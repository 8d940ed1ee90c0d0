//! The provider for an app's own `SignInMode`. The mode identifies the user, and this takes them through the gate.

use std::sync::Arc;

use async_trait::async_trait;
use axum::extract::State;
use picket_auth_types::{
    App,
    auth::{Credentials, LoginReply, Method, User},
    fill,
};
use picket_base::{clock::now_ms, extract::Json};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::toolkit::Toolkit;
use crate::{
    credentials::{identity::Identity, password::Passwords},
    error::{AuthError, Error, Result},
    middleware::{layer::RequestContext, provider::Provider},
    refusal,
    request::{cookies::CookieJar, credentials::RequestCredentials},
    routes::{
        sessions,
        totp::{self, SignOutOthers},
    },
    sessions::{BrowserSessions, Lifetime, SessionOptions, Sessions},
    sign_in::{
        custom_mode::{Member, SignInMode},
        gate::{Gate, SignInAttempt},
    },
    users::name_key,
};

pub struct Custom {
    /// Goes in front of each user id, so that none can collide with another mode's.
    id_prefix: String,
    mode: Arc<dyn SignInMode>,
    app: &'static App,
    sessions: Sessions,
    gate: Arc<Gate>,
}

impl Custom {
    pub fn new(name: &str, mode: Arc<dyn SignInMode>, session_seconds: u32, kit: &Toolkit) -> Self {
        let sessions = kit.sessions(Lifetime::fixed(session_seconds));
        Self { id_prefix: format!("{name}:"), mode, app: kit.app, sessions, gate: kit.gate.clone() }
    }

    async fn identity(
        &self,
        answer: impl Future<Output = Result<Option<Member>, AuthError>>,
    ) -> Result<Option<Identity>> {
        Ok(answer.await?.map(|Member { id, username, roles }| {
            let grants = roles.iter().filter_map(|name| self.app.find_role(name)).map(Into::into).collect();
            Identity::new(
                fill!(User { id: format!("{}{id}", self.id_prefix), username, roles }),
                Method::Custom,
                grants,
            )
        }))
    }
}

#[async_trait]
impl Provider for Custom {
    async fn find_identity(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        let Some(id) = id.strip_prefix(&self.id_prefix) else { return Ok(None) };
        self.identity(self.mode.find(id)).await
    }

    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        if let Some(credential) = self.mode.credential(request.headers) {
            let check = self.identity(self.mode.check_credential(&credential));
            return match self
                .gate
                .check_credential(SignInAttempt::anonymous(request.client, Method::Custom), check)
                .await
            {
                Err(Error::InvalidCredentials) => Err(refusal::invalid("Invalid credentials")),
                outcome => outcome.map(Some),
            };
        }
        let Some((token, session)) = self.sessions.resume(request, now_ms()).await? else { return Ok(None) };
        let identity = match session.subject.strip_prefix(&self.id_prefix) {
            Some(id) => self.identity(self.mode.find(id)).await?,
            None => None,
        };
        if identity.is_none() {
            // End the session permanently, so that someone else who is later given that id does not inherit it.
            let (sessions, token) = (self.sessions.clone(), token.clone());
            let description = format!("the end of the session {}", token.as_str());
            let end = move || async move { sessions.end_browser(&token).await };
            self.sessions.store.db().write_in_background(description, end).wait_briefly().await;
            self.sessions.discard(request.cookies);
        }
        Ok(identity.map(|identity| session.complete(token, identity)))
    }

    async fn sign_out(&self, identity: &Identity, cookies: &CookieJar) -> Result<Option<String>> {
        self.sessions.end(identity, cookies).await
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        let account = totp::routes(self.clone()).merge(sessions::routes(self.sessions.clone()));
        OpenApiRouter::new().routes(routes!(login)).with_state(self).merge(account)
    }
}

#[async_trait]
impl SignOutOthers for Custom {
    async fn sign_out_others(&self, me: &Identity) -> Result<()> {
        self.sessions.store.remove_all(&me.user.id, me.credential.as_ref()).await
    }
}

/// Exchanges a name and a password for a session cookie.
#[utoipa::path(post, path = "/auth/login", tag = "auth", responses((status = OK, body = LoginReply)))]
async fn login(
    State(custom): State<Arc<Custom>>,
    context: RequestContext,
    Json(given): Json<Credentials>,
) -> Result<Json<LoginReply>> {
    Passwords::check_size(&given.password)?;
    let name = name_key(&given.username);
    let attempt = SignInAttempt {
        name: &name,
        otp: given.otp.as_ref(),
        ..SignInAttempt::anonymous(&context.client, Method::Custom)
    };
    let check = custom.identity(async {
        // An LDAP server may treat an empty password as an anonymous bind, and report success.
        if given.password.expose().is_empty() {
            return Ok(None);
        }
        custom.mode.check_password(&given.username, &given.password).await
    });
    let admitted = custom.gate.sign_in(attempt, check).await?;
    Ok(Json(
        custom
            .sessions
            .start(
                admitted,
                SessionOptions::remembering(given.remember),
                &context.client,
                &context.cookies,
                now_ms(),
            )
            .await?,
    ))
}

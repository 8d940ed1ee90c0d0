//! `access-key`: one shared password, and a session for each browser.

mod key;

use std::sync::Arc;

use anyhow::ensure;
use async_trait::async_trait;
use axum::extract::State;
use picket_auth_types::{
    BuiltInRole,
    auth::{ChangePassword, ChangePasswordReply, Credentials, LoginReply, Method, Secret},
    fill,
    security::AuditEvent,
};
use picket_base::{clock::now_ms, extract::Json};
use utoipa_axum::{router::OpenApiRouter, routes};

pub use self::key::Key;
use super::toolkit::Toolkit;
use crate::{
    audit::OTHER_DEVICES,
    credentials::{
        identity::Identity,
        password::{PasswordHash, Passwords},
    },
    error::{Error, Result},
    middleware::{extractors::Interactive, layer::RequestContext, provider::Provider},
    request::{
        cookies::CookieJar,
        credentials::{Purpose, RequestCredentials},
    },
    routes::sessions,
    sessions::{Lifetime, SessionOptions, Sessions},
    settings::values::DEFAULT_ACCESS_KEY,
    sign_in::gate::{Gate, SignInAttempt},
};

pub struct AccessKey {
    key: Key,
    sessions: Sessions,
    gate: Arc<Gate>,
    role: &'static BuiltInRole,
}

impl AccessKey {
    pub(super) async fn new(
        bootstrap: &Secret,
        session_seconds: u32,
        must_be_secure: bool,
        kit: &Toolkit,
    ) -> anyhow::Result<Self> {
        let key = Key::new(kit.db.clone(), kit.redis.clone(), kit.passwords.clone());
        let exists = key.exists().await?;
        let is_default =
            if exists { key.is_default().await? } else { bootstrap.expose() == DEFAULT_ACCESS_KEY };
        // This comes before anything is stored, so that setting BOOTSTRAP_PASSWORD and trying again works.
        ensure!(
            !(is_default && must_be_secure),
            "the access key is the default one, and others can reach {} (it does not listen on loopback, or \
             PUBLIC_URL is set). {}, or set ALLOW_INSECURE=true",
            kit.app.name,
            match kit.app.commands.reset_password {
                _ if !exists => "Set BOOTSTRAP_PASSWORD".to_owned(),
                Some(command) => format!("Change it with `{command}`"),
                None => "Change it while on loopback".to_owned(),
            }
        );
        if is_default {
            tracing::warn!("the access key is still the default one; sign in and change it");
        }
        if !exists {
            key.bootstrap(bootstrap).await?;
        }
        if key.hash().await?.is_damaged() {
            let hint = kit.app.commands.reset_password.map(|command| format!(". `{command}` sets a new key"));
            tracing::warn!(
                "the access key's hash is damaged, so nobody can sign in{}",
                hint.unwrap_or_default()
            );
        }
        if let Err(cause) = key.copy_to_redis().await {
            tracing::warn!(%cause, "nobody can sign in until Redis is back");
        }
        let lifetime = Lifetime::sliding(session_seconds);
        Ok(Self { key, sessions: kit.sessions(lifetime), gate: kit.gate.clone(), role: kit.admin() })
    }

    async fn verify_credentials(&self, given: &Secret, hash: &PasswordHash) -> Result<Option<Identity>> {
        Ok(self.key.matches(given, hash).await?.then(|| self.holder(given.expose() == DEFAULT_ACCESS_KEY)))
    }

    fn holder(&self, used_default_password: bool) -> Identity {
        Identity { used_default_password, ..Identity::sole_user(Method::AccessKey, "guest", self.role) }
    }
}

#[async_trait]
impl Provider for AccessKey {
    async fn find_identity(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        Ok(self.holder(false).if_id_is(id))
    }

    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        let Some((token, session)) = self.sessions.resume(request, now_ms()).await? else { return Ok(None) };
        // A session that is left over from another mode must not count in this one.
        if session.subject != Method::AccessKey.name() {
            self.sessions.discard(request.cookies);
            return Ok(None);
        }
        let holder = self.holder(request.purpose == Purpose::WhoAmI && self.key.is_default().await?);
        Ok(Some(session.complete(token, holder)))
    }

    async fn sign_out(&self, identity: &Identity, cookies: &CookieJar) -> Result<Option<String>> {
        self.sessions.end(identity, cookies).await
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        let devices = sessions::routes(self.sessions.clone());
        OpenApiRouter::new()
            .routes(routes!(login))
            .routes(routes!(change_password))
            .with_state(self)
            .merge(devices)
    }
}

/// Exchanges the access key for a session cookie.
#[utoipa::path(post, path = "/auth/login", tag = "auth", responses((status = OK, body = LoginReply)))]
async fn login(
    State(mode): State<Arc<AccessKey>>,
    context: RequestContext,
    Json(Credentials { password, remember, .. }): Json<Credentials>,
) -> Result<Json<LoginReply>> {
    Passwords::check_size(&password)?;
    if password.expose().is_empty() {
        return Err(Error::InvalidRequest("The access key is empty".to_owned()));
    }
    let attempt = SignInAttempt {
        account: Some((&mode.holder(false).user).into()),
        ..SignInAttempt::anonymous(&context.client, Method::AccessKey)
    };
    let hash = mode.key.hash().await?;
    let admitted = mode.gate.sign_in(attempt, mode.verify_credentials(&password, &hash)).await?;
    mode.key.copy_to_redis().await?;
    let reply = mode
        .sessions
        .start(admitted, SessionOptions::remembering(remember), &context.client, &context.cookies, now_ms())
        .await?;
    mode.sessions.keep_only_if(mode.key.hash().await.map(|now| now == hash), &context.cookies).await?;
    Ok(Json(reply))
}

/// Changes the access key. Other devices stay signed in unless `signOutOthers` is true.
#[utoipa::path(post, path = "/auth/change-password", tag = "auth",
    responses((status = OK, body = ChangePasswordReply)))]
async fn change_password(
    State(mode): State<Arc<AccessKey>>,
    Interactive(identity): Interactive,
    context: RequestContext,
    Json(change): Json<ChangePassword>,
) -> Result<Json<ChangePasswordReply>> {
    Passwords::check_size(&change.current_password)?;
    let hash = mode.key.hash().await?;
    mode.gate
        .confirm_password(
            &context.client,
            &identity,
            mode.verify_credentials(&change.current_password, &hash),
        )
        .await?;
    mode.key.replace(&change.new_password, Some(&hash)).await?;
    context.audit(&identity).record(AuditEvent::PasswordChanged, "Access key").await;
    if change.sign_out_others {
        mode.key.end_sessions(identity.credential.as_ref()).await?;
        context.audit(&identity).record(AuditEvent::SessionsEnded, OTHER_DEVICES).await;
    }
    Ok(Json(fill!(ChangePasswordReply {
        success: true,
        message: Some("The access key has been changed".to_owned()),
    })))
}

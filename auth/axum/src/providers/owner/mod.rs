//! `owner`: one person exchanges a password for an HS256 JWT.

mod devices;
mod keys;
mod tokens;

use std::sync::Arc;

use anyhow::anyhow;
use async_trait::async_trait;
use axum::extract::State;
use picket_auth_types::{
    App,
    auth::{Credentials, Method, Secret, TokenReply},
    fill,
};
use picket_base::{
    db::Db,
    extract::{Json, Query},
    random,
};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::{router::OpenApiRouter, routes};

use self::{
    devices::Devices,
    tokens::{TokenId, Tokens},
};
use super::{media_cookie::MediaCookie, toolkit::Toolkit};
use crate::{
    credentials::{
        identity::Identity,
        jwt::{self, Claims},
        password::Passwords,
        revocations::Revocations,
        token::secrets_match,
    },
    db::Values,
    error::{Error, Result},
    middleware::{layer::RequestContext, provider::Provider},
    request::{
        cookies::CookieJar,
        credentials::{Purpose, RequestCredentials},
    },
    routes::{
        sessions,
        totp::{self, SignOutOthers},
    },
    sessions::BrowserSessions,
    settings::values::{OwnerPassword, OwnerSettings},
    sign_in::gate::{Gate, SignInAttempt},
    users::name_key,
};

/// The name of a stored value that changes whenever the operator resets the owner.
const LAST_RESET: &str = "owner_reset";

pub struct Owner {
    app: &'static App,
    username: String,
    password: OwnerPassword,
    /// The value of `LAST_RESET` when this server read the password.
    last_reset: Option<String>,
    tokens: Tokens,
    devices: Devices,
    media_cookie: MediaCookie<TokenId>,
    gate: Arc<Gate>,
    passwords: Passwords,
    db: Db,
}

/// Revokes all of the owner's tokens, and stops a running server from issuing more, since it knows only the old
/// password until it restarts.
pub async fn block_until_restart(db: &Db) -> Result<()> {
    db.set_value(LAST_RESET, &random::id()).await?;
    Revocations::revoke_all_owner_tokens(db, None).await
}

impl Owner {
    pub(super) async fn new(settings: &OwnerSettings, kit: &Toolkit) -> Result<Self> {
        let tokens = Tokens::new(settings, &kit.db).await?;
        Ok(Self {
            app: kit.app,
            username: settings.username.clone(),
            password: settings.password.clone(),
            last_reset: kit.db.value(LAST_RESET).await?,
            devices: Devices::new(settings, tokens.revocations.clone(), kit).await?,
            tokens,
            media_cookie: MediaCookie::new(&settings.jwt_secret, kit)?,
            gate: kit.gate.clone(),
            passwords: kit.passwords.clone(),
            db: kit.db.clone(),
        })
    }

    fn identity(&self) -> Identity {
        Identity::sole_user(Method::Owner, &self.username, &self.app.roles[0])
    }

    /// Checks the name and the password. Both are always checked, so that a wrong name takes as long as a wrong
    /// password.
    async fn verify_credentials(&self, given: &Credentials) -> Result<Option<Identity>> {
        let right_password = match &self.password {
            // A script may have read the password from a file with CRLF line ends.
            OwnerPassword::Plain(password) => {
                secrets_match(given.password.expose().trim_end_matches('\r'), password.expose())
            }
            OwnerPassword::Hashed(hash) => self.passwords.verify(&given.password, hash).await?,
        };
        if self.db.value(LAST_RESET).await? != self.last_reset {
            return Err(Error::Unavailable(anyhow!(
                "The owner's sign-in was reset, and {} must be restarted",
                self.app.name
            )));
        }
        let right_name = secrets_match(name_key(given.username.trim()), name_key(self.username.trim()));
        Ok((right_password & right_name).then(|| self.identity()))
    }

    fn reply(
        &self,
        (access_token, claims): (Secret, Claims<TokenId>),
        context: &RequestContext,
    ) -> Result<Json<TokenReply>> {
        self.media_cookie.issue(&claims, &context.cookies)?;
        let expires_in = self.tokens.lifetime_seconds.into();
        Ok(Json(fill!(TokenReply { access_token, token_type: "bearer".to_owned(), expires_in })))
    }
}

#[async_trait]
impl Provider for Owner {
    async fn find_identity(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        Ok(self.identity().if_id_is(id))
    }

    async fn identify(&self, request: &RequestCredentials<'_>) -> Result<Option<Identity>> {
        let claims = match request.bearer().filter(|token| jwt::looks_like_jwt(token)) {
            Some(token) => Some(self.tokens.check(token)?),
            None => self.media_cookie.check(request, |claims| self.tokens.is_live(claims)),
        };
        let Some(claims) = claims else { return Ok(None) };
        if request.purpose == Purpose::WhoAmI {
            self.media_cookie.issue_if_missing(&claims, request.cookies)?;
            if claims.more.remembered_since.is_some() {
                self.devices.note_token_in_use(&claims.more.token).await;
            }
        }
        Ok(Some(Identity {
            expires_at: Some(claims.expires_at),
            signed_in_at: Some(claims.more.remembered_since.unwrap_or(claims.issued_at)),
            remembered: claims.more.remembered_since.is_some(),
            credential: Some(claims.more.token),
            ..self.identity()
        }))
    }

    async fn sign_out(&self, identity: &Identity, _: &CookieJar) -> Result<Option<String>> {
        match &identity.credential {
            Some(device) if identity.remembered => self.devices.end_browser(device).await?,
            _ => self.tokens.revocations.revoke(identity).await?,
        }
        Ok(None)
    }

    async fn forget_device(&self, cookies: &CookieJar) -> Result<()> {
        self.devices.forget(cookies).await
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        let account = totp::routes(self.clone()).merge(sessions::routes(self.devices.clone()));
        OpenApiRouter::new()
            .routes(routes!(issue_token))
            .routes(routes!(renew_token))
            .with_state(self)
            .merge(account)
    }
}

#[async_trait]
impl SignOutOthers for Owner {
    async fn sign_out_others(&self, me: &Identity) -> Result<()> {
        Revocations::revoke_all_owner_tokens(&self.db, me.credential.clone()).await
    }
}

/// Exchanges the owner's name and password for a JWT, and sets the media cookie. With `remember`, it also sets the
/// cookie for `POST auth/refresh`.
#[utoipa::path(post, path = "/auth/token", tag = "auth", responses((status = OK, body = TokenReply)))]
async fn issue_token(
    State(owner): State<Arc<Owner>>,
    context: RequestContext,
    Json(credentials): Json<Credentials>,
) -> Result<Json<TokenReply>> {
    Passwords::check_size(&credentials.password)?;
    let attempt = SignInAttempt {
        account: Some((&owner.identity().user).into()),
        otp: credentials.otp.as_ref(),
        ..SignInAttempt::anonymous(&context.client, Method::Owner)
    };
    let admitted = owner.gate.sign_in(attempt, owner.verify_credentials(&credentials)).await?;
    let device = if credentials.remember { owner.devices.remember(&admitted, &context).await? } else { None };
    if device.is_none() {
        owner.devices.forget(&context.cookies).await?;
    }
    owner
        .reply(device.map_or_else(|| owner.tokens.issue(admitted), |it| owner.tokens.issue_to(it))?, &context)
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct RefreshQuery {
    /// A random id, from an installed app that began with a copy of the browser's cookies. The app becomes a device of its own.
    installed_app: Option<String>,
}

/// Exchanges the cookie of a remembered device for a new JWT, and replaces the cookie.
#[utoipa::path(post, path = "/auth/refresh", tag = "auth", params(RefreshQuery), responses((status = OK, body = TokenReply)))]
async fn renew_token(
    State(owner): State<Arc<Owner>>,
    context: RequestContext,
    Query(RefreshQuery { installed_app }): Query<RefreshQuery>,
) -> Result<Json<TokenReply>> {
    let device = owner.devices.renew(&owner.identity().user, installed_app.as_deref(), &context).await?;
    owner.reply(owner.tokens.issue_to(device)?, &context)
}

//! `owner`: one person trades a password for an HS256 JWT.

mod tokens;

use std::sync::Arc;

use anyhow::anyhow;
use async_trait::async_trait;
use axum::extract::State;
use picket_auth_types::{
    App,
    auth::{Credentials, Method, TokenReply},
    fill,
};
use picket_base::{db::Db, extract::Json, random};
use utoipa_axum::{router::OpenApiRouter, routes};

use self::tokens::{Tokens, Which};
use super::media_pass::MediaPass;
use crate::{
    cookies::CookieJar,
    db::Values,
    error::{Error, Result},
    gate::{Claim, Gate},
    identity::Identity,
    jwt,
    layer::Visit,
    password::Passwords,
    provider::{Presented, Provider, Purpose},
    providers::toolkit::Toolkit,
    revocations::Revocations,
    routes::totp::{self, SignOutOthers},
    settings::modes::{OwnerPassword, OwnerSettings},
    token::secrets_match,
};

/// A value that each reset from the host changes.
const LAST_RESET: &str = "owner_reset";

pub struct Owner {
    app: &'static App,
    username: String,
    password: OwnerPassword,
    /// As it was when the password was read.
    last_reset: Option<String>,
    tokens: Tokens,
    pass: MediaPass<Which>,
    gate: Arc<Gate>,
    passwords: Passwords,
    db: Db,
}

/// For recovery from the host. Ends every token, and stops a running server from issuing more,
/// since until it restarts it knows only the old password.
pub async fn shut_out_until_restart(db: &Db) -> Result<()> {
    db.set_value(LAST_RESET, &random::id()).await?;
    Revocations::cut_off_now(db, None).await
}

impl Owner {
    pub(super) async fn new(settings: &OwnerSettings, kit: &Toolkit) -> Result<Self> {
        Ok(Self {
            app: kit.app,
            username: settings.username.clone(),
            password: settings.password.clone(),
            last_reset: kit.db.value(LAST_RESET).await?,
            tokens: Tokens::new(settings, &kit.db).await?,
            pass: MediaPass::new(&settings.jwt_secret, kit)?,
            gate: kit.gate.clone(),
            passwords: kit.passwords.clone(),
            db: kit.db.clone(),
        })
    }

    fn identity(&self) -> Identity {
        Identity::sole_user(Method::Owner, &self.username, &self.app.roles[0])
    }

    /// Both halves are always checked, so that a wrong name takes as long as a wrong password.
    async fn recognise(&self, given: &Credentials) -> Result<Option<Identity>> {
        let right_password = match &self.password {
            OwnerPassword::Plain(password) => secrets_match(given.password.expose(), password.expose()),
            OwnerPassword::Hashed(hash) => self.passwords.verify(&given.password, hash).await?,
        };
        if self.db.value(LAST_RESET).await? != self.last_reset {
            return Err(Error::Unavailable(anyhow!(
                "The owner's sign-in was reset, and {} must be restarted",
                self.app.name
            )));
        }
        Ok((right_password & secrets_match(&given.username, &self.username)).then(|| self.identity()))
    }
}

#[async_trait]
impl Provider for Owner {
    async fn recall(&self, id: &str, _: bool) -> Result<Option<Identity>> {
        Ok(self.identity().if_known_as(id))
    }

    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let claims = match request.bearer().filter(|token| jwt::looks_like_jwt(token)) {
            Some(token) => Some(self.tokens.check(token)?),
            None => self.pass.check(request, |claims| self.tokens.is_live(claims)),
        };
        let Some(claims) = claims else { return Ok(None) };
        if request.purpose == Purpose::WhoAmI {
            self.pass.issue(&claims, request.cookies)?;
        }
        Ok(Some(Identity {
            expires_at: Some(claims.expires_at),
            signed_in_at: Some(claims.issued_at),
            credential: Some(claims.more.token),
            ..self.identity()
        }))
    }

    async fn sign_out(&self, identity: &Identity, _: &CookieJar) -> Result<Option<String>> {
        self.tokens.revocations.revoke(identity).await?;
        Ok(None)
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        let second_factor = totp::routes(self.clone());
        OpenApiRouter::new().routes(routes!(issue_token)).with_state(self).merge(second_factor)
    }
}

#[async_trait]
impl SignOutOthers for Owner {
    async fn sign_out_others(&self, me: &Identity) -> Result<()> {
        Revocations::cut_off_now(&self.db, me.credential.clone()).await
    }
}

/// Trades the owner's name and password for a JWT, and sets the cookie that opens media.
#[utoipa::path(post, path = "/auth/token", tag = "auth", responses((status = OK, body = TokenReply)))]
async fn issue_token(
    State(owner): State<Arc<Owner>>,
    visit: Visit,
    Json(credentials): Json<Credentials>,
) -> Result<Json<TokenReply>> {
    Passwords::check_size(&credentials.password)?;
    let claim = Claim {
        account: Some((&owner.identity().user).into()),
        otp: credentials.otp.as_ref(),
        ..Claim::anonymous(&visit.client, Method::Owner)
    };
    let admitted = owner.gate.sign_in(claim, owner.recognise(&credentials)).await?;
    let (access_token, claims) = owner.tokens.issue(admitted)?;
    owner.pass.issue(&claims, &visit.cookies)?;
    Ok(Json(fill!(TokenReply {
        access_token,
        token_type: "bearer".to_owned(),
        expires_in: owner.tokens.lifetime_seconds.into(),
    })))
}

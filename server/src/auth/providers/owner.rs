//! `owner`: one person trades a password for an HS256 JWT.

use std::sync::Arc;

use async_trait::async_trait;
use axum::extract::State;
use picket_api::auth::{Credentials, Method, TokenReply};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Toolkit, media_pass::MediaPass};
use crate::{
    auth::{
        Passwords, Revocations,
        cookies::CookieJar,
        gate::{Admitted, Claim, Gate},
        identity::{ADMIN, Identity},
        jwt::{self, Claims, Hs256},
        layer::Visit,
        provider::{Presented, Provider, Purpose},
        refusal,
        settings::{OwnerPassword, OwnerSettings},
        token::{TokenHash, secrets_match},
        totp,
    },
    clock::{SECOND, now_ms},
    db::Db,
    error::Result,
    http::extract::Json,
    random,
};

pub struct Owner {
    username: String,
    password: OwnerPassword,
    token_seconds: u32,
    keys: Hs256,
    /// The keys from before a rotation, and when they stop counting.
    previous: Option<(Hs256, i64)>,
    pass: MediaPass,
    revocations: Arc<Revocations>,
    gate: Arc<Gate>,
    passwords: Passwords,
}

impl Owner {
    pub async fn new(settings: &OwnerSettings, kit: &Toolkit) -> Result<Self> {
        Ok(Self {
            username: settings.username.clone(),
            password: settings.password.clone(),
            token_seconds: settings.token_seconds,
            keys: Hs256::new(&settings.jwt_secret, "owner")?,
            previous: previous_keys(settings, &kit.db).await?,
            pass: MediaPass::new(&settings.jwt_secret, kit)?,
            revocations: Revocations::load(kit.db.clone()).await?,
            gate: kit.gate.clone(),
            passwords: kit.passwords.clone(),
        })
    }

    fn identity(&self) -> Identity {
        Identity::sole_user(Method::Owner, &self.username, &ADMIN)
    }

    /// Both halves are always checked, so that a wrong name takes as long as a wrong password.
    async fn recognise(&self, given: &Credentials) -> Result<Option<Identity>> {
        let right_password = match &self.password {
            OwnerPassword::Plain(password) => secrets_match(given.password.expose(), password.expose()),
            OwnerPassword::Hashed(hash) => self.passwords.verify(&given.password, hash).await?,
        };
        Ok((right_password & secrets_match(&given.username, &self.username)).then(|| self.identity()))
    }

    fn issue(&self, _: Admitted, cookies: &CookieJar) -> Result<TokenReply> {
        let now = now_ms();
        let claims = Claims {
            id: random::id(),
            issued_at: now,
            expires_at: now + i64::from(self.token_seconds) * SECOND,
        };
        let access_token = self.keys.sign(&claims)?;
        self.pass.issue(&by_fingerprint(access_token.expose(), claims), cookies)?;
        Ok(TokenReply {
            access_token,
            token_type: "bearer".to_owned(),
            expires_in: self.token_seconds.into(),
        })
    }

    fn is_live(&self, claims: &Claims) -> bool {
        claims.issued_at >= self.revocations.cut_off()
            && !self.revocations.contains(&TokenHash::from_stored(claims.id.clone()))
    }

    fn check_token(&self, token: &str) -> Result<Claims> {
        let now = now_ms();
        let by_previous = || self.previous.as_ref().filter(|(_, until)| now < *until)?.0.verify(token, now);
        let claims =
            self.keys.verify(token, now).or_else(by_previous).map(|claims| by_fingerprint(token, claims));
        let claims = claims.ok_or_else(|| refusal::invalid("The token is invalid or has expired"))?;
        if self.is_live(&claims) { Ok(claims) } else { Err(refusal::invalid("The token has been revoked")) }
    }
}

/// The grace period runs from the first start after the rotation, so a restart does not lengthen it.
async fn previous_keys(settings: &OwnerSettings, db: &Db) -> Result<Option<(Hs256, i64)>> {
    let Some((secret, seconds)) = &settings.previous_secret else { return Ok(None) };
    let name = format!("jwt_secret_retired_at:{}", &TokenHash::of(secret.expose()).as_str()[..8]);
    let retired_at: i64 = db.value_or_insert(&name, &now_ms().to_string()).await?.parse().unwrap_or_default();
    Ok(Some((Hs256::new(secret, "owner")?, retired_at + i64::from(*seconds) * SECOND)))
}

/// A token and its media pass go by the same id, so that revoking the one ends the other.
fn by_fingerprint(token: &str, claims: Claims) -> Claims {
    Claims { id: jwt::fingerprint(token).as_str().to_owned(), ..claims }
}

#[async_trait]
impl Provider for Owner {
    async fn identify(&self, request: &Presented<'_>) -> Result<Option<Identity>> {
        let claims = match request.bearer().filter(|token| jwt::looks_like_jwt(token)) {
            Some(token) => Some(self.check_token(token)?),
            None => self.pass.check(request, |claims| self.is_live(claims)),
        };
        let Some(claims) = claims else { return Ok(None) };
        if request.purpose == Purpose::WhoAmI {
            self.pass.issue(&claims, request.cookies)?;
        }
        let credential = Some(TokenHash::from_stored(claims.id));
        Ok(Some(Identity {
            expires_at: Some(claims.expires_at),
            signed_in_at: Some(claims.issued_at),
            credential,
            ..self.identity()
        }))
    }

    async fn sign_out(&self, identity: &Identity, _: &CookieJar) -> Result<Option<String>> {
        self.revocations.revoke(identity).await?;
        Ok(None)
    }

    fn routes(self: Arc<Self>) -> OpenApiRouter {
        OpenApiRouter::new().routes(routes!(issue_token)).with_state(self).merge(totp::routes::routes())
    }
}

/// Trades the owner's name and password for a JWT, and sets the cookie that opens image bytes.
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
    Ok(Json(owner.issue(admitted, &visit.cookies)?))
}

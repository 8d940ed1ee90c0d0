//! Passkeys: signing in with no name or password, and the routes that manage them.

mod ceremony;

use std::sync::Arc;

use axum::{extract::State, http::StatusCode};
use picket_auth_types::{
    auth::{LoginReply, Method},
    fill,
    security::{AuditEvent, PasskeyAnswer, PasskeyChallenge, PasskeyInfo, PasskeyList, PasskeyName},
};
use picket_base::{
    clock::now_ms,
    extract::{Json, Path},
};
use utoipa_axum::{router::OpenApiRouter, routes};
use webauthn_rs::Webauthn;

use self::ceremony::Ceremonies;
use super::members::Members;
use crate::{
    credentials::identity::Identity,
    error::{BlockReason, Error, Result},
    middleware::{
        extractors::{Interactive, RecentSignIn, WithSecondFactor},
        layer::RequestContext,
    },
    sessions::SessionOptions,
    sign_in::gate::SignInAttempt,
    users::CredentialOrigin,
};

pub struct Passkeys {
    members: Arc<Members>,
    ceremonies: Ceremonies,
}

impl Passkeys {
    pub async fn new(members: Arc<Members>) -> Result<Self> {
        Ok(Self { ceremonies: Ceremonies::new(members.user_store.db.clone()).await?, members })
    }

    pub fn routes(self: Arc<Self>) -> OpenApiRouter {
        OpenApiRouter::new()
            .routes(routes!(challenge_for_sign_in))
            .routes(routes!(sign_in_with_passkey))
            .routes(routes!(challenge_for_new_passkey))
            .routes(routes!(list_passkeys, add_passkey))
            .routes(routes!(rename_passkey, remove_passkey))
            .with_state(self)
    }
}

type Shared = State<Arc<Passkeys>>;

fn party(context: &RequestContext) -> Result<Webauthn> {
    ceremony::relying_party(context.auth.app.name, &context.auth.site, context.client.host())
}

/// Begins a sign-in with a passkey. The reply is 409 if passkeys cannot work at this address.
#[utoipa::path(post, path = "/auth/passkey/challenge", tag = "auth",
    responses((status = OK, body = PasskeyChallenge)))]
async fn challenge_for_sign_in(
    State(passkeys): Shared,
    context: RequestContext,
) -> Result<Json<PasskeyChallenge>> {
    Ok(Json(passkeys.ceremonies.begin_sign_in(&party(&context)?)?))
}

/// Exchanges a signed challenge for a session cookie. The device has verified its user, so no code is asked for.
#[utoipa::path(post, path = "/auth/passkey", tag = "auth", responses((status = OK, body = LoginReply)))]
async fn sign_in_with_passkey(
    State(passkeys): Shared,
    context: RequestContext,
    Json(answer): Json<PasskeyAnswer>,
) -> Result<Json<LoginReply>> {
    let (members, party) = (&passkeys.members, party(&context)?);
    let proof = async {
        let user_id = passkeys.ceremonies.finish_sign_in(&party, &members.user_store, &answer).await?;
        let identity = members
            .identity(&user_id, CredentialOrigin::SignIn { by_passkey: true })
            .await?
            .ok_or(Error::Blocked(BlockReason::Disabled))?;
        Ok(Identity { by_passkey: true, ..identity })
    };
    let attempt = SignInAttempt {
        audit_detail: "By passkey",
        ..SignInAttempt::anonymous(&context.client, Method::Accounts)
    };
    let admitted = members.gate.sign_in_by_proof(attempt, proof).await?;
    Ok(Json(
        members
            .sessions
            .start(
                admitted,
                SessionOptions::remembering(answer.remember),
                &context.client,
                &context.cookies,
                now_ms(),
            )
            .await?,
    ))
}

/// Lists the caller's passkeys.
#[utoipa::path(get, path = "/account/passkeys", tag = "account",
    responses((status = OK, body = PasskeyList)))]
async fn list_passkeys(
    State(passkeys): Shared,
    Interactive(me): Interactive,
    context: RequestContext,
) -> Result<Json<PasskeyList>> {
    let own = passkeys.members.user_store.passkeys(&me.user.id).await?;
    let unavailable = party(&context).err().map(|why| why.to_string());
    Ok(Json(fill!(PasskeyList { items: own.into_iter().map(|passkey| passkey.info).collect(), unavailable })))
}

/// Begins adding a passkey.
#[utoipa::path(post, path = "/account/passkeys/challenge", tag = "account",
    responses((status = OK, body = PasskeyChallenge)))]
async fn challenge_for_new_passkey(
    State(passkeys): Shared,
    WithSecondFactor(RecentSignIn(Interactive(me))): WithSecondFactor<RecentSignIn<Interactive>>,
    context: RequestContext,
) -> Result<Json<PasskeyChallenge>> {
    let user_store = &passkeys.members.user_store;
    // An external user's passkey would keep working after their provider had blocked them.
    user_store.get(&me.user.id).await?.must_be_local()?;
    let known = user_store.passkeys(&me.user.id).await?;
    Ok(Json(passkeys.ceremonies.begin_adding(&party(&context)?, &me.user, &known)?))
}

/// Adds the passkey that answered a challenge. Getting that challenge needed a recent sign-in.
#[utoipa::path(post, path = "/account/passkeys", tag = "account",
    responses((status = CREATED, body = PasskeyInfo)))]
async fn add_passkey(
    State(passkeys): Shared,
    WithSecondFactor(Interactive(me)): WithSecondFactor<Interactive>,
    context: RequestContext,
    Json(answer): Json<PasskeyAnswer>,
) -> Result<(StatusCode, Json<PasskeyInfo>)> {
    let key = passkeys.ceremonies.finish_adding(&party(&context)?, &me.user, &answer).await?;
    // The device has the key by now, so a missing name is no reason to refuse it.
    let name = Some(answer.name.trim()).filter(|name| !name.is_empty()).unwrap_or("Passkey");
    let added = passkeys.members.user_store.add_passkey(&me.user.id, name, &key).await?;
    context.audit(&me).record(AuditEvent::FactorAdded, &format!("Passkey: {}", added.name)).await;
    // The device has just verified its user, as it does at a sign-in.
    passkeys.members.sessions.note_passkey(&me).await?;
    Ok((StatusCode::CREATED, Json(added)))
}

/// Renames one of the caller's passkeys.
#[utoipa::path(patch, path = "/account/passkeys/{id}", tag = "account", params(("id" = String, Path)),
    responses((status = OK, body = PasskeyInfo)))]
async fn rename_passkey(
    State(passkeys): Shared,
    Interactive(me): Interactive,
    Path(id): Path<String>,
    Json(new): Json<PasskeyName>,
) -> Result<Json<PasskeyInfo>> {
    Ok(Json(passkeys.members.user_store.rename_passkey(&me.user.id, &id, &new.name).await?))
}

/// Removes one of the caller's passkeys.
#[utoipa::path(delete, path = "/account/passkeys/{id}", tag = "account", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
async fn remove_passkey(
    State(passkeys): Shared,
    WithSecondFactor(RecentSignIn(Interactive(me))): WithSecondFactor<RecentSignIn<Interactive>>,
    context: RequestContext,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let removed = passkeys.members.user_store.remove_passkey(&me.user.id, &id).await?;
    context.audit(&me).record(AuditEvent::FactorRemoved, &format!("Passkey: {}", removed.name)).await;
    Ok(StatusCode::NO_CONTENT)
}

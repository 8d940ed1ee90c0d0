//! Passkeys: signing in with no name or password, and the routes that manage them.

mod ceremony;

use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;
use picket_auth_types::auth::LoginReply;
use picket_auth_types::auth::Method;
use picket_auth_types::fill;
use picket_auth_types::security::AuditEvent;
use picket_auth_types::security::PasskeyAnswer;
use picket_auth_types::security::PasskeyChallenge;
use picket_auth_types::security::PasskeyInfo;
use picket_auth_types::security::PasskeyList;
use picket_auth_types::security::PasskeyName;
use picket_base::clock::now_ms;
use picket_base::extract::Json;
use picket_base::extract::Path;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;
use webauthn_rs::Webauthn;

use crate::providers::accounts::passkeys::ceremony::Ceremonies;
use crate::providers::accounts::Members;
use crate::users::Proof;
use crate::error::Error;
use crate::error::Result;
use crate::error::ShutOut;
use crate::middleware::extractors::ByFactor;
use crate::middleware::extractors::InPerson;
use crate::middleware::extractors::Recently;
use crate::sign_in::gate::Claim;
use crate::credentials::identity::Identity;
use crate::middleware::layer::Visit;
use crate::sessions::Terms;

pub struct Passkeys {
    members: Arc<Members>,
    ceremonies: Ceremonies,
}

impl Passkeys {
    pub async fn new(members: Arc<Members>) -> Result<Self> {
        Ok(Self { ceremonies: Ceremonies::new(members.directory.db.clone()).await?, members })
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

fn party(visit: &Visit) -> Result<Webauthn> {
    ceremony::relying_party(visit.auth.app.name, &visit.auth.site, visit.client.host())
}

/// Begins a sign-in with a passkey. 409 where this address cannot have any.
#[utoipa::path(post, path = "/auth/passkey/challenge", tag = "auth",
    responses((status = OK, body = PasskeyChallenge)))]
async fn challenge_for_sign_in(State(passkeys): Shared, visit: Visit) -> Result<Json<PasskeyChallenge>> {
    Ok(Json(passkeys.ceremonies.begin_sign_in(&party(&visit)?)?))
}

/// Trades a signed challenge for a session cookie. The device has verified its user, so no code is asked for.
#[utoipa::path(post, path = "/auth/passkey", tag = "auth", responses((status = OK, body = LoginReply)))]
async fn sign_in_with_passkey(
    State(passkeys): Shared,
    visit: Visit,
    Json(answer): Json<PasskeyAnswer>,
) -> Result<Json<LoginReply>> {
    let (members, party) = (&passkeys.members, party(&visit)?);
    let proof = async {
        let user_id = passkeys.ceremonies.finish_sign_in(&party, &members.directory, &answer).await?;
        let identity = members
            .identity(&user_id, Proof::SignIn { by_passkey: true })
            .await?
            .ok_or(Error::ShutOut(ShutOut::Disabled))?;
        Ok(Identity { by_passkey: true, ..identity })
    };
    let claim = Claim { way: "By passkey", ..Claim::anonymous(&visit.client, Method::Accounts) };
    let admitted = members.gate.sign_in_by_proof(claim, proof).await?;
    Ok(Json(
        members
            .sessions
            .start(admitted, Terms::remembering(answer.remember), &visit.client, &visit.cookies, now_ms())
            .await?,
    ))
}

/// The caller's passkeys.
#[utoipa::path(get, path = "/account/passkeys", tag = "account",
    responses((status = OK, body = PasskeyList)))]
async fn list_passkeys(
    State(passkeys): Shared,
    InPerson(me): InPerson,
    visit: Visit,
) -> Result<Json<PasskeyList>> {
    let own = passkeys.members.directory.passkeys(&me.user.id).await?;
    let unavailable = party(&visit).err().map(|why| why.to_string());
    Ok(Json(fill!(PasskeyList { items: own.into_iter().map(|passkey| passkey.info).collect(), unavailable })))
}

/// Begins adding a passkey.
#[utoipa::path(post, path = "/account/passkeys/challenge", tag = "account",
    responses((status = OK, body = PasskeyChallenge)))]
async fn challenge_for_new_passkey(
    State(passkeys): Shared,
    ByFactor(Recently(InPerson(me))): ByFactor<Recently<InPerson>>,
    visit: Visit,
) -> Result<Json<PasskeyChallenge>> {
    let directory = &passkeys.members.directory;
    // It would be a way in that the provider could not close.
    directory.get(&me.user.id).await?.must_be_local()?;
    let known = directory.passkeys(&me.user.id).await?;
    Ok(Json(passkeys.ceremonies.begin_adding(&party(&visit)?, &me.user, &known)?))
}

/// Adds the passkey that answered a challenge, which only a recent sign-in can have got.
#[utoipa::path(post, path = "/account/passkeys", tag = "account",
    responses((status = CREATED, body = PasskeyInfo)))]
async fn add_passkey(
    State(passkeys): Shared,
    ByFactor(InPerson(me)): ByFactor<InPerson>,
    visit: Visit,
    Json(answer): Json<PasskeyAnswer>,
) -> Result<(StatusCode, Json<PasskeyInfo>)> {
    let key = passkeys.ceremonies.finish_adding(&party(&visit)?, &me.user, &answer).await?;
    // The device has the key by now, so a missing name is no reason to refuse it.
    let name = Some(answer.name.trim()).filter(|name| !name.is_empty()).unwrap_or("Passkey");
    let added = passkeys.members.directory.add_passkey(&me.user.id, name, &key).await?;
    visit.audit(&me).record(AuditEvent::FactorAdded, &format!("Passkey: {}", added.name)).await;
    // The device has just verified its user, as it does at a sign-in.
    passkeys.members.sessions.note_passkey(&me).await?;
    Ok((StatusCode::CREATED, Json(added)))
}

/// Renames one of the caller's passkeys.
#[utoipa::path(patch, path = "/account/passkeys/{id}", tag = "account", params(("id" = String, Path)),
    responses((status = OK, body = PasskeyInfo)))]
async fn rename_passkey(
    State(passkeys): Shared,
    InPerson(me): InPerson,
    Path(id): Path<String>,
    Json(new): Json<PasskeyName>,
) -> Result<Json<PasskeyInfo>> {
    Ok(Json(passkeys.members.directory.rename_passkey(&me.user.id, &id, &new.name).await?))
}

/// Removes one of the caller's passkeys.
#[utoipa::path(delete, path = "/account/passkeys/{id}", tag = "account", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
async fn remove_passkey(
    State(passkeys): Shared,
    ByFactor(Recently(InPerson(me))): ByFactor<Recently<InPerson>>,
    visit: Visit,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    let removed = passkeys.members.directory.remove_passkey(&me.user.id, &id).await?;
    visit.audit(&me).record(AuditEvent::FactorRemoved, &format!("Passkey: {}", removed.name)).await;
    Ok(StatusCode::NO_CONTENT)
}

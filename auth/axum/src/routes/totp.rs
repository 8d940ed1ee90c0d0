//! The routes through which the owner, or a local user, sets up an authenticator app.

use std::sync::Arc;

use async_trait::async_trait;
use axum::{extract::State, http::StatusCode};
use picket_auth_types::{
    auth::AuthType,
    security::{AuditEvent, OneTimeCode, RecoveryCodes, TotpEnrolment, TotpStatus},
};
use picket_base::{clock::now_ms, extract::Json};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    credentials::{identity::Identity, totp::SecondFactors},
    error::{Error, Result},
    middleware::{
        extractors::{Interactive, RecentSignIn, WithSecondFactor},
        layer::RequestContext,
    },
};

/// How a mode ends all of a person's sign-ins but the present one.
#[async_trait]
pub trait SignOutOthers: Send + Sync {
    async fn sign_out_others(&self, me: &Identity) -> Result<()>;
}

pub fn routes(mode: Arc<dyn SignOutOthers>) -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(get_totp, begin_totp, remove_totp))
        .routes(routes!(confirm_totp))
        .routes(routes!(renew_recovery_codes))
        .with_state(mode)
}

/// Tells whether the caller has an authenticator app set up.
#[utoipa::path(get, path = "/account/totp", tag = "account", responses((status = OK, body = TotpStatus)))]
async fn get_totp(Interactive(me): Interactive, context: RequestContext) -> Result<Json<TotpStatus>> {
    Ok(Json(SecondFactors(&context.auth.db).status(&me.user.id).await?))
}

/// Returns a new secret for an authenticator app. Nothing changes until it is confirmed.
#[utoipa::path(post, path = "/account/totp", tag = "account", responses((status = OK, body = TotpEnrolment)))]
async fn begin_totp(
    WithSecondFactor(RecentSignIn(Interactive(me))): WithSecondFactor<RecentSignIn<Interactive>>,
    context: RequestContext,
) -> Result<Json<TotpEnrolment>> {
    if me.user.auth_type == AuthType::External {
        return Err(Error::Conflict("Your second factor is set up at the OIDC provider".to_owned()));
    }
    Ok(Json(SecondFactors(&context.auth.db).begin(context.auth.app.name, &me.user).await?))
}

/// Turns the second factor on, ends the caller's other sign-ins, and shows the recovery codes once.
#[utoipa::path(post, path = "/account/totp/confirm", tag = "account",
    responses((status = OK, body = RecoveryCodes)))]
async fn confirm_totp(
    State(mode): State<Arc<dyn SignOutOthers>>,
    WithSecondFactor(RecentSignIn(Interactive(me))): WithSecondFactor<RecentSignIn<Interactive>>,
    context: RequestContext,
    Json(code): Json<OneTimeCode>,
) -> Result<Json<RecoveryCodes>> {
    let codes = SecondFactors(&context.auth.db).confirm(&me.user.id, &code.otp, now_ms()).await?;
    context
        .audit(&me)
        .record(AuditEvent::FactorAdded, "Authenticator app. This signs other devices out")
        .await;
    // Those sessions began without the second factor, and from now on every session counts as having used it.
    mode.sign_out_others(&me).await?;
    Ok(Json(codes))
}

/// Replaces the recovery codes.
#[utoipa::path(post, path = "/account/totp/recovery-codes", tag = "account",
    responses((status = OK, body = RecoveryCodes)))]
async fn renew_recovery_codes(
    WithSecondFactor(RecentSignIn(Interactive(me))): WithSecondFactor<RecentSignIn<Interactive>>,
    context: RequestContext,
) -> Result<Json<RecoveryCodes>> {
    let codes = SecondFactors(&context.auth.db).renew_recovery_codes(&me.user.id).await?;
    context.audit(&me).record(AuditEvent::FactorAdded, "New recovery codes").await;
    Ok(Json(codes))
}

/// Turns the second factor off.
#[utoipa::path(delete, path = "/account/totp", tag = "account", responses((status = NO_CONTENT)))]
async fn remove_totp(
    WithSecondFactor(RecentSignIn(Interactive(me))): WithSecondFactor<RecentSignIn<Interactive>>,
    context: RequestContext,
) -> Result<StatusCode> {
    if SecondFactors(&context.auth.db).remove(&me.user.id).await? {
        context.audit(&me).record(AuditEvent::FactorRemoved, "Authenticator app").await;
    }
    Ok(StatusCode::NO_CONTENT)
}

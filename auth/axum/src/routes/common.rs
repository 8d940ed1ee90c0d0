//! The auth routes that every mode has.

use axum::http::HeaderMap;
use picket_auth_types::{
    auth::{AuthConfig, LogoutReply, Status, WhoAmI},
    fill,
    security::AuditEvent,
};
use picket_base::{clock::now_ms, extract::Json};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    error::{Error, Result},
    identity::Identity,
    layer::Visit,
    provider::{Provider, Purpose},
};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(config))
        .routes(routes!(whoami))
        .routes(routes!(status))
        .routes(routes!(logout))
}

/// How to sign in here.
#[utoipa::path(get, path = "/auth/config", tag = "auth", responses((status = OK, body = AuthConfig)))]
async fn config(visit: Visit) -> Result<Json<AuthConfig>> {
    Ok(Json(visit.auth.describe().await?))
}

/// The caller, their permissions, and when their credential expires.
#[utoipa::path(get, path = "/auth/whoami", tag = "auth", responses((status = OK, body = WhoAmI)))]
async fn whoami(visit: Visit, headers: HeaderMap) -> Result<Json<WhoAmI>> {
    let identity = visit.auth.insist(&visit.presents(&headers, Purpose::WhoAmI)).await?;
    let permissions = visit.auth.permissions(&identity);
    Ok(Json(fill!(WhoAmI {
        user: identity.user,
        method: identity.method,
        permissions,
        expires_at: identity.expires_at,
        server_time: now_ms(),
        needs_second_factor: identity.has_withheld_roles,
        used_default_password: identity.used_default_password,
    })))
}

/// Whether the caller is signed in. A bad credential is no error here.
#[utoipa::path(get, path = "/auth/status", tag = "auth", responses((status = OK, body = Status)))]
async fn status(visit: Visit, headers: HeaderMap) -> Result<Json<Status>> {
    let known = identify_if_possible(&visit, &headers).await?;
    Ok(Json(fill!(Status {
        authenticated: known.is_some(),
        used_default_password: known.map(|(identity, _)| identity.used_default_password),
    })))
}

/// Ends the caller's session or token. Succeeds too when there is none left to end.
#[utoipa::path(post, path = "/auth/logout", tag = "auth", responses((status = OK, body = LogoutReply)))]
async fn logout(visit: Visit, headers: HeaderMap) -> Result<Json<LogoutReply>> {
    let mut redirect_url = None;
    if let Some((identity, provider)) = identify_if_possible(&visit, &headers).await? {
        redirect_url = provider.sign_out(&identity, &visit.cookies).await?;
        if identity.credential.is_some() {
            visit.audit(&identity).record(AuditEvent::SignedOut, "").await;
        }
    }
    visit.cookies.remove(&visit.auth.media_cookie);
    Ok(Json(fill!(LogoutReply { success: true, redirect_url })))
}

/// Takes a bad credential for none. An outage stays an error: it must not read as "signed out".
async fn identify_if_possible<'a>(
    visit: &'a Visit,
    headers: &HeaderMap,
) -> Result<Option<(Identity, &'a dyn Provider)>> {
    match visit.auth.identify(&visit.presents(headers, Purpose::WhoAmI)).await {
        Err(Error::Unauthorized { .. }) => Ok(None),
        outcome => outcome,
    }
}

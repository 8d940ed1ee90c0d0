//! The auth routes that every mode has.

use axum::http::HeaderMap;
use picket_auth_types::{
    auth::{AuthConfig, BrowserFacts, LogoutReply, Method, Status, WhoAmI},
    fill,
    security::AuditEvent,
};
use picket_base::{
    clock::now_ms,
    extract::{Json, Query},
};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    credentials::identity::Identity,
    error::{Error, Result},
    middleware::{layer::RequestContext, provider::Provider},
    request::{authorization::Authorization, credentials::Purpose},
};

pub fn routes() -> OpenApiRouter {
    OpenApiRouter::new()
        .routes(routes!(config))
        .routes(routes!(whoami))
        .routes(routes!(status))
        .routes(routes!(logout))
}

/// Describes how to sign in to this server.
#[utoipa::path(get, path = "/auth/config", tag = "auth", responses((status = OK, body = AuthConfig)))]
async fn config(context: RequestContext, headers: HeaderMap) -> Result<Json<AuthConfig>> {
    let mut config = context.auth.describe().await?;
    let facts = fill!(BrowserFacts {
        is_remembered: config.can_remember && context.cookies.has(&context.auth.device_cookie),
        has_media_cookie: context.cookies.has(&context.auth.media_cookie),
        sends_basic: matches!(Authorization::of(&headers), Authorization::Basic { .. }),
    });
    let uses_bearer_tokens = matches!(config.methods.first(), Some(Method::Owner | Method::Token));
    config.browser = Some(facts).filter(|facts| uses_bearer_tokens && *facts != BrowserFacts::default());
    Ok(Json(config))
}

/// Returns the caller, their permissions, and when their credential expires.
#[utoipa::path(get, path = "/auth/whoami", tag = "auth", responses((status = OK, body = WhoAmI)))]
async fn whoami(context: RequestContext, headers: HeaderMap) -> Result<Json<WhoAmI>> {
    let identity = context.auth.require_identity(&context.credentials(&headers, Purpose::WhoAmI)).await?;
    let permissions = context.auth.permissions(&identity);
    Ok(Json(fill!(WhoAmI {
        user: identity.user,
        method: identity.method,
        permissions,
        expires_at: identity.expires_at,
        server_time: now_ms(),
        remembered: identity.remembered,
        needs_second_factor: identity.has_withheld_roles,
        used_default_password: identity.used_default_password,
    })))
}

/// Tells whether the caller is signed in. A bad credential is not an error here.
#[utoipa::path(get, path = "/auth/status", tag = "auth", responses((status = OK, body = Status)))]
async fn status(context: RequestContext, headers: HeaderMap) -> Result<Json<Status>> {
    let known = identify_if_possible(&context, &headers).await?;
    Ok(Json(fill!(Status {
        authenticated: known.is_some(),
        used_default_password: known.map(|(identity, _)| identity.used_default_password),
    })))
}

#[derive(Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
struct LogoutQuery {
    /// Ends only the token that is sent, and leaves the browser remembered under a newer one.
    token_only: Option<bool>,
}

/// Ends the caller's session or token. Succeeds too when there is none left to end.
#[utoipa::path(post, path = "/auth/logout", tag = "auth", params(LogoutQuery), responses((status = OK, body = LogoutReply)))]
async fn logout(
    context: RequestContext,
    headers: HeaderMap,
    Query(query): Query<LogoutQuery>,
) -> Result<Json<LogoutReply>> {
    let mut redirect_url = None;
    if let Some((identity, provider)) = identify_if_possible(&context, &headers).await? {
        redirect_url = provider.sign_out(&identity, &context.cookies).await?;
        if identity.credential.is_some() {
            context.audit(&identity).record(AuditEvent::SignedOut, "").await;
        }
    }
    // Otherwise the browser stays signed in under a newer token, and needs its cookies.
    if query.token_only != Some(true) {
        for provider in &context.auth.providers {
            provider.forget_device(&context.cookies).await?;
        }
        context.cookies.remove_all(&context.auth.media_cookie);
    }
    Ok(Json(fill!(LogoutReply { success: true, redirect_url })))
}

/// Identifies the caller, and treats a bad credential as none. An outage stays an error, so that it does not look like
/// a sign-out.
async fn identify_if_possible<'a>(
    context: &'a RequestContext,
    headers: &HeaderMap,
) -> Result<Option<(Identity, &'a dyn Provider)>> {
    match context.auth.identify(&context.credentials(headers, Purpose::WhoAmI)).await {
        Err(Error::Unauthorized { .. }) => Ok(None),
        outcome => outcome,
    }
}

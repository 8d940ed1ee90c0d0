//! Checks a link's password, and has the routes by which the app learns what its guest may do.
//! To the app, a link is a site with a shared key.

use axum::{
    Extension,
    extract::{Request, State},
    http::{HeaderMap, StatusCode, header},
    middleware::Next,
    response::{AppendHeaders, IntoResponse, Response},
};
use cookie::{Cookie, SameSite, time::Duration};
use picket_api::{
    auth::{AuthConfig, Credentials, Method, Permission, User, WhoAmI},
    error::{Code, CredentialFault, ErrorBody},
    sharing::GuestLink,
};
use picket_auth::{Guest, types::fill};
use picket_base::{clock::now_ms, extract::Json};
use picket_library::Link;
use serde_json::json;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use crate::http::{error::Result, link_context::LinkContext, state::AppState};

const COOKIE_DAYS: i64 = 30;

/// The cookie's name and value. The hash has a salt that no guest knows, so each new password changes the value.
fn password_cookie(link: &Link) -> Option<(String, String)> {
    let hash = link.settings.password_hash.as_ref()?;
    Some((format!("picket_link_{}", link.id), hex::encode(Sha256::digest(hash.expose()))))
}

pub fn is_unlocked(link: &Link, request: &HeaderMap) -> bool {
    let Some((name, value)) = password_cookie(link) else { return true };
    request.get_all(header::COOKIE).iter().any(|line| {
        let mut cookies = Cookie::split_parse(String::from_utf8_lossy(line.as_bytes())).flatten();
        cookies
            .any(|cookie| cookie.name() == name && cookie.value().as_bytes().ct_eq(value.as_bytes()).into())
    })
}

pub async fn require(Extension(context): Extension<LinkContext>, request: Request, next: Next) -> Response {
    if is_unlocked(&context.link, request.headers()) {
        return next.run(request).await;
    }
    let detail = "This link needs its password".to_owned();
    let refusal =
        ErrorBody { detail, code: Code::Unauthorized, error_code: Some(CredentialFault::MissingToken) };
    (StatusCode::UNAUTHORIZED, [(header::WWW_AUTHENTICATE, "Bearer")], Json(refusal)).into_response()
}

pub async fn login(
    State(app): State<AppState>,
    Extension(context): Extension<LinkContext>,
    guest: Guest,
    Json(Credentials { password, .. }): Json<Credentials>,
) -> Result<Response> {
    if let Some(hash) = &context.link.settings.password_hash {
        guest.check_password(&format!("Link {}", context.link.id), &password, hash).await?;
    }
    let cookie = password_cookie(&context.link).map(|name_and_value| {
        let cookie =
            Cookie::build(name_and_value).path(context.path.clone()).max_age(Duration::days(COOKIE_DAYS));
        (
            header::SET_COOKIE,
            cookie.http_only(true).same_site(SameSite::Lax).secure(app.site.is_https()).to_string(),
        )
    });
    Ok((AppendHeaders(cookie), Json(json!({"success": true}))).into_response())
}

pub async fn config() -> Json<AuthConfig> {
    Json(fill!(AuthConfig { methods: vec![Method::AccessKey] }))
}

pub async fn whoami(Extension(context): Extension<LinkContext>) -> Json<WhoAmI> {
    let permissions = [Some(Permission::Read), context.access.may_upload().then_some(Permission::Upload)];
    Json(fill!(WhoAmI {
        user: fill!(User { id: "guest".into(), username: "guest".into() }),
        method: Method::AccessKey,
        permissions: permissions
            .into_iter()
            .flatten()
            .map(|permission| permission.name().to_owned())
            .collect(),
        server_time: now_ms(),
    }))
}

/// Asking this counts as opening the link. Fetching its page, as a chat app does, does not.
pub async fn link(
    State(app): State<AppState>,
    Extension(context): Extension<LinkContext>,
) -> Json<GuestLink> {
    let settings = &context.link.settings;
    let link = GuestLink {
        title: settings.title.clone(),
        allow_download: settings.allows_download,
        allow_upload: context.access.may_upload(),
        expires_at: settings.expires_at,
    };
    app.library.links.record_visit(&context.link);
    Json(link)
}

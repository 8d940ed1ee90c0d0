//! The middleware that lets a request in only if its link is open.

use std::sync::LazyLock;

use axum::{
    extract::{Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::Next,
    response::{Html, IntoResponse, Response},
};
use picket_library::no_such_link;

use crate::http::{
    assets::hash_source,
    error::HttpError,
    link_context::{GUEST_PATH, LinkContext, LinkToken},
    state::AppState,
};

const STYLE: &str = ":root{color-scheme:light dark}\
    body{max-width:26rem;margin:20vh auto;padding:0 1rem;font:1rem/1.5 system-ui,sans-serif;text-align:center}\
    h1{font-size:1.25rem}";

pub async fn require(State(app): State<AppState>, mut request: Request, next: Next) -> Response {
    let LinkToken(token) = request.extensions().get().cloned().unwrap_or_default();
    let is_for_the_api =
        request.uri().path().strip_prefix(GUEST_PATH).is_some_and(|path| path.starts_with("/api/"));
    let mut response = match LinkContext::load(&app, &token).await {
        Ok(Some(context)) => {
            request.extensions_mut().insert(context);
            next.run(request).await
        }
        Ok(None) if is_for_the_api => HttpError::from(no_such_link()).into_response(),
        Ok(None) => unavailable_page(),
        Err(failure) => HttpError::from(failure).into_response(),
    };
    let headers = response.headers_mut();
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("no-referrer"));
    headers.insert("x-robots-tag", HeaderValue::from_static("noindex, nofollow, noarchive"));
    response
}

/// The same whether the link is wrong, paused, expired or revoked. It needs no other file.
fn unavailable_page() -> Response {
    static POLICY: LazyLock<String> = LazyLock::new(|| {
        let hash = hash_source(STYLE);
        format!("default-src 'none'; style-src {hash}; img-src data:; frame-ancestors 'none'")
    });
    let page = format!(
        "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><link rel=\"icon\" href=\"data:,\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>This link is not available</title><style>{STYLE}</style>\
         <main><h1>This link is not available</h1>\
         <p>It may have ended, or a part of its address may be missing. Ask whoever sent it for a new one.</main>"
    );
    (StatusCode::NOT_FOUND, [(header::CONTENT_SECURITY_POLICY, POLICY.as_str())], Html(page)).into_response()
}

//! Gives each request an id, and a line in the log.

use std::{
    borrow::Cow,
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering},
    },
    time::Instant,
};

use axum::{
    extract::Request,
    http::{HeaderName, HeaderValue},
    response::Response,
};
use picket_base::random;
use tracing::Instrument;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// Headers and the query string stay out: they carry credentials, sign-in codes and searches.
pub async fn log_request<F: Future<Output = Response>>(
    request: Request,
    next: impl FnOnce(Request) -> F,
) -> Response {
    let (started, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let id = proxys_id(&request).unwrap_or_else(new_id);
    // At this level the span is on whenever anything is logged, so every line carries the id.
    let span = tracing::error_span!("request", %id);
    let mut response = next(request).instrument(span.clone()).await;
    let (status, ms) = (response.status().as_u16(), started.elapsed().as_millis() as u64);
    tracing::info!(parent: &span, %method, path = &*without_tokens(uri.path()), status, ms);
    if let Ok(id) = HeaderValue::try_from(id) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    response
}

/// By their shape, since one in a mistyped address would still open its link. An image's id is shorter.
fn without_tokens(path: &str) -> Cow<'_, str> {
    const LONGEST_ID: usize = 24;
    let is_secret = |text: &str| {
        text.as_bytes().split(|byte| !byte.is_ascii_hexdigit()).any(|run| run.len() > LONGEST_ID)
    };
    if !is_secret(path) {
        return path.into();
    }
    Vec::from_iter(path.split('/').map(|part| if is_secret(part) { "-" } else { part })).join("/").into()
}

/// Kept so that both logs agree, if it is plain enough to go into ours.
fn proxys_id(request: &Request) -> Option<String> {
    let id = request.headers().get(REQUEST_ID)?.to_str().ok()?;
    let is_plain = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    (is_plain && (1..=64).contains(&id.len())).then(|| id.to_owned())
}

/// Distinct, without a call to the system for each request.
fn new_id() -> String {
    static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| u64::from_le_bytes(random::bytes()).into());
    // The odd multiplier keeps them distinct, and keeps neighbours from looking alike.
    format!("{:016x}", NEXT.fetch_add(1, Ordering::Relaxed).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

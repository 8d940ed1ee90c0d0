//! One log line for each request.

use std::time::Instant;

use axum::{extract::Request, middleware::Next, response::Response};

/// Headers and the query string stay out: they carry credentials, sign-in codes and searches.
pub async fn log_request(request: Request, next: Next) -> Response {
    let (started, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let response = next.run(request).await;
    let (status, ms) = (response.status().as_u16(), started.elapsed().as_millis());
    tracing::info!(%method, path = uri.path(), status, ms, "request");
    response
}

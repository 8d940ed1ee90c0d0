//! Renders every failure as `{"detail", "code"}`. Each crate maps its own errors to an [`ErrorReply`].

use std::fmt::Display;

use axum::{
    Json,
    http::{HeaderName, StatusCode},
    response::{AppendHeaders, IntoResponse, Response},
};
use serde::Serialize;
use serde_json::{Value, json};

/// The HTTP response to a request that failed.
pub struct ErrorReply {
    status: StatusCode,
    header: Option<(HeaderName, String)>,
    body: Box<Body>,
}

#[derive(Serialize)]
struct Body {
    detail: String,
    code: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_code: Option<Value>,
}

impl ErrorReply {
    /// A refusal, where `code` is for a program and `detail` is for a person.
    pub fn new(status: StatusCode, code: impl Serialize, detail: impl Display) -> Self {
        let body = Body { detail: detail.to_string(), code: json!(code), error_code: None };
        Self { status, header: None, body: Box::new(body) }
    }

    /// A 503. The whole `cause` is logged, and the caller sees only its outermost context.
    pub fn unavailable(cause: &anyhow::Error) -> Self {
        log(cause);
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", format!("{cause}. Try again in a moment"))
    }

    /// A 500. The `cause` is logged, and the caller sees nothing of it.
    pub fn internal(cause: &anyhow::Error) -> Self {
        log(cause);
        let detail = "Something went wrong on the server. Its log says what";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", detail)
    }

    /// Adds the field `error_code`, which says what was wrong with a credential.
    pub fn with_error_code(mut self, error_code: impl Serialize) -> Self {
        self.body.error_code = Some(json!(error_code));
        self
    }

    /// Sets the one header that goes with the status, such as `Retry-After`.
    pub fn with_header(self, name: HeaderName, value: impl Display) -> Self {
        Self { header: Some((name, value.to_string())), ..self }
    }
}

impl IntoResponse for ErrorReply {
    fn into_response(self) -> Response {
        (self.status, AppendHeaders(self.header), Json(self.body)).into_response()
    }
}

fn log(cause: &anyhow::Error) {
    // Debug-quoted, because a cause may hold text from a user or another server.
    tracing::error!(cause = ?format!("{cause:#}"), "request failed");
}

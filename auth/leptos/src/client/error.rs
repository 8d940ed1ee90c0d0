//! The error type for every failed call, whether the server, a proxy or the network caused it.

use std::fmt;

use picket_auth_types::error::{Code, CredentialFault, ErrorBody};
use picket_base_ui::components::Failure;
use serde::de::DeserializeOwned;

use super::message::Reply;

/// The result of an API call.
pub type ApiResult<T> = Result<T, ApiError>;

/// The error of a failed API call. It displays as a message for the user. Use [`Self::body`] to parse the reply as
/// your own error type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ApiError {
    /// The kind of error. It comes from a body of the form `{"detail", "code"}`, or else from the HTTP status.
    pub code: Code,
    /// A message to show to the user.
    pub detail: String,
    /// The server's reply, or `None` if no reply arrived.
    pub reply: Option<Reply>,
}

impl ApiError {
    pub(super) fn no_reply() -> Self {
        let detail = "The server cannot be reached. Check your connection and try again.".into();
        Self { code: Code::Unavailable, detail, reply: None }
    }

    /// Creates an error that involves no request, such as a failed validation in the browser.
    pub fn local(detail: impl Into<String>) -> Self {
        Self { code: Code::InvalidRequest, detail: detail.into(), reply: None }
    }

    pub(super) fn from_reply(reply: Reply) -> Self {
        let (code, detail) = match read_body(&reply) {
            Some(body) => (body.code, body.detail),
            None => explain_by_status(reply.status),
        };
        Self { code, detail, reply: Some(reply) }
    }

    /// Parses the reply's JSON body. Returns `None` if there is no reply, or it is not a `T`.
    pub fn body<T: DeserializeOwned>(&self) -> Option<T> {
        self.reply.as_ref()?.json()
    }

    /// Returns whether the request's credential was missing, invalid or expired. A mistyped password is a 401 too,
    /// but has its own code and does not count.
    pub fn is_unauthorized(&self) -> bool {
        self.code == Code::Unauthorized
    }

    /// Returns whether a proxy asked for a sign-in: the reply is a redirect, 401 or 403 without the server's error
    /// body.
    pub(crate) fn is_from_proxy(&self) -> bool {
        self.reply.as_ref().is_some_and(|reply| matches!(reply.status, 0 | 401 | 403))
            && !self.has_server_body()
    }

    pub(super) fn has_server_body(&self) -> bool {
        self.reply.as_ref().and_then(read_body).is_some()
    }

    pub(crate) fn is_account_disabled(&self) -> bool {
        self.reply
            .as_ref()
            .and_then(read_body)
            .is_some_and(|body| body.error_code == Some(CredentialFault::AccountDisabled))
    }

    pub(super) fn asks_for_basic(&self) -> bool {
        let challenge = self.reply.as_ref().and_then(|reply| reply.header("WWW-Authenticate"));
        self.is_from_proxy()
            && challenge.is_some_and(|challenge| challenge.to_ascii_lowercase().starts_with("basic"))
    }

    /// Returns the `Retry-After` header, in seconds.
    pub(crate) fn retry_after(&self) -> Option<u32> {
        self.reply.as_ref()?.header("Retry-After")?.parse().ok()
    }
}

/// Parses the server's error body. Unit tests have no browser, and so use serde's parser.
fn read_body(reply: &Reply) -> Option<ErrorBody> {
    if cfg!(target_family = "wasm") { picket_base_ui::json::read(&reply.body) } else { reply.json() }
}

/// Chooses a code and a message for a reply of another shape, such as an app's own error or a proxy's HTML page.
fn explain_by_status(status: u16) -> (Code, String) {
    let (code, detail) = match status {
        0 | 401 => (Code::Unauthorized, "You need to sign in"),
        413 => (Code::Other, "This is too large for a proxy in front of the server"),
        429 => (Code::RateLimited, "Too many requests. Wait a moment and try again"),
        400..=499 => (Code::Other, "The server refused this"),
        502..=504 => (Code::Unavailable, "The server is not available right now"),
        _ => (Code::Internal, "The server sent a reply that this page cannot read. Try reloading"),
    };
    (code, format!("{detail} (HTTP {status})."))
}

impl std::error::Error for ApiError {}

impl Failure for ApiError {
    fn is_announced_elsewhere(&self) -> bool {
        self.is_unauthorized()
    }
}

impl fmt::Display for ApiError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.detail)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(status: u16, body: &str) -> ApiError {
        ApiError::from_reply(Reply { status, headers: Vec::new(), body: body.into() })
    }

    #[test]
    fn a_wrong_password_is_not_an_ended_session() {
        assert!(
            !error(401, r#"{"detail":"Invalid credentials","code":"invalid_credentials"}"#).is_unauthorized()
        );
        assert!(error(401, r#"{"detail":"Expired","code":"unauthorized"}"#).is_unauthorized());
    }

    #[test]
    fn an_apps_own_body_is_handed_back() {
        let own = error(422, r#"{"longest":80}"#);
        assert_eq!(own.body(), Some(serde_json::json!({"longest": 80})));
        assert_eq!(own.to_string(), "The server refused this (HTTP 422).");
        let shaped = error(409, r#"{"detail":"Taken","code":"name_taken"}"#);
        assert_eq!((shaped.code, shaped.detail.as_str()), (Code::Other, "Taken"));
    }

    #[test]
    fn a_page_from_a_proxy_is_put_in_words() {
        let codes = [401, 413, 502, 200].map(|status| error(status, "<html>nginx</html>").code);
        assert_eq!(codes, [Code::Unauthorized, Code::Other, Code::Unavailable, Code::Internal]);
        assert!(!error(413, "<html>nginx</html>").detail.contains('<'));
    }
}

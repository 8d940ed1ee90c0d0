//! One error for whatever goes wrong with a call, whether Picket, a proxy or the network caused it.

use std::fmt;

use picket_api::error::{Code, ErrorBody};

use super::transport::Reply;

#[derive(Clone, Debug, PartialEq)]
pub struct ApiError {
    /// `None` when no reply came.
    pub status: Option<u16>,
    pub code: Code,
    /// Words for a person.
    pub detail: String,
    /// Seconds.
    pub retry_after: Option<u32>,
}

impl ApiError {
    pub(super) fn no_reply() -> Self {
        let detail = "The server cannot be reached. Check your connection and try again.".into();
        Self { status: None, code: Code::Unavailable, detail, retry_after: None }
    }

    /// For what the app refuses by itself, before any call.
    pub fn local(detail: impl Into<String>) -> Self {
        Self { status: None, code: Code::InvalidRequest, detail: detail.into(), retry_after: None }
    }

    pub(super) fn of_reply(reply: &Reply) -> Self {
        let (code, detail) = match serde_json::from_str::<ErrorBody>(&reply.body) {
            Ok(body) => (body.code, body.detail),
            Err(_) => explain_foreign(reply.status),
        };
        Self { status: Some(reply.status), code, detail, retry_after: reply.retry_after }
    }

    /// The request's credential is no good. A mistyped password is a 401 too, but has its own code.
    pub fn is_unauthorized(&self) -> bool {
        self.code == Code::Unauthorized
    }
}

/// A reply that is not Picket's is most likely a proxy's HTML page, of which only the status is of use.
fn explain_foreign(status: u16) -> (Code, String) {
    let (code, detail) = match status {
        401 => (Code::Unauthorized, "You need to sign in"),
        413 => (Code::TooLarge, "This is too large for a proxy in front of Picket"),
        429 => (Code::RateLimited, "Too many requests. Wait a moment and try again"),
        502..=504 => (Code::Unavailable, "The server is not available right now"),
        _ => (Code::Internal, "The server sent a reply that this page cannot read. Try reloading"),
    };
    (code, format!("{detail} (HTTP {status})."))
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
        ApiError::of_reply(&Reply { status, retry_after: None, body: body.into() })
    }

    #[test]
    fn a_wrong_password_is_not_an_ended_session() {
        assert!(
            !error(401, r#"{"detail":"Invalid credentials","code":"invalid_credentials"}"#).is_unauthorized()
        );
        assert!(error(401, r#"{"detail":"Expired","code":"unauthorized"}"#).is_unauthorized());
    }

    #[test]
    fn a_page_from_a_proxy_is_put_in_words() {
        let codes = [401, 413, 502, 200].map(|status| error(status, "<html>nginx</html>").code);
        assert_eq!(codes, [Code::Unauthorized, Code::TooLarge, Code::Unavailable, Code::Internal]);
        assert!(!error(413, "<html>nginx</html>").detail.contains('<'));
    }
}

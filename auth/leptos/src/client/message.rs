//! The request and reply types of the HTTP client.

use std::rc::Rc;

use serde::Serialize;
use wasm_bindgen::JsValue;
use web_sys::AbortSignal;

/// A request builder, for [`Client::send`](crate::Client::send) or [`Client::call`](crate::Client::call).
#[derive(Clone)]
#[must_use]
pub struct Request {
    pub(super) method: &'static str,
    pub(super) url: String,
    pub(super) headers: Vec<(&'static str, String)>,
    pub(super) body: Option<JsValue>,
    pub(super) on_progress: Option<Rc<dyn Fn(f64)>>,
    pub(super) abort: Option<AbortSignal>,
    pub(super) is_anonymous: bool,
    pub(super) follows_redirects: bool,
    /// Lets the request finish after the page has closed, so that the browser still stores a cookie in the reply.
    pub(super) outlives_page: bool,
}

impl Request {
    /// Creates a request. `method` is in upper case. `path` is either relative to
    /// [`App::api_root`](crate::App::api_root), such as `notes/1`, or an absolute URL.
    pub fn new(method: &'static str, path: &str) -> Self {
        Self {
            method,
            url: path.to_owned(),
            headers: Vec::new(),
            body: None,
            on_progress: None,
            abort: None,
            is_anonymous: false,
            follows_redirects: true,
            outlives_page: false,
        }
    }

    /// Sends the request without the bearer token.
    pub(super) fn anonymous(self) -> Self {
        Self { is_anonymous: true, ..self }
    }

    /// Adds a header. The browser throws on a value with a line break in it.
    pub fn header(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.headers.push((name, value.into()));
        self
    }

    /// Sets the body to anything that `fetch` takes and can send twice: text, a `Blob`, a `FormData` or a `Uint8Array`.
    pub fn body(self, body: impl Into<JsValue>) -> Self {
        Self { body: Some(body.into()), ..self }
    }

    /// Sets a JSON body. If `value` cannot be serialized, the body is empty.
    pub fn json(self, value: &impl Serialize) -> Self {
        self.header("Content-Type", "application/json").body(serde_json::to_string(value).unwrap_or_default())
    }

    /// Tracks upload progress: `report` is called with the fraction of the body that has been sent, from 0 to 1.
    pub fn on_progress(self, report: impl Fn(f64) + 'static) -> Self {
        Self { on_progress: Some(Rc::new(report)), ..self }
    }

    /// Lets `signal` abort the request, which then fails as if no reply had arrived.
    pub fn abort_on(self, signal: AbortSignal) -> Self {
        Self { abort: Some(signal), ..self }
    }
}

/// An HTTP response.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reply {
    /// The HTTP status code.
    pub status: u16,
    /// The complete response body.
    pub body: Vec<u8>,
    pub(super) headers: Vec<(String, String)>,
}

impl Reply {
    /// Returns the value of a header. The name is case-insensitive.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// Parses the body as JSON. Returns `None` if it is not a `T`. An empty body parses as `()`.
    pub fn json<T: serde::de::DeserializeOwned>(&self) -> Option<T> {
        serde_json::from_str(if self.body.is_empty() { "null" } else { str::from_utf8(&self.body).ok()? })
            .ok()
    }
}

//! A request and its reply.

use std::rc::Rc;

use serde::Serialize;
use wasm_bindgen::JsValue;
use web_sys::AbortSignal;

/// Any request, for [`Client::send`](crate::Client::send) or [`Client::call`](crate::Client::call).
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
    /// So that a cookie in its reply is kept even then.
    pub(super) outlives_page: bool,
}

impl Request {
    /// `method` is in capitals. `path` is relative to [`App::api_root`](crate::App::api_root), as `notes/1` is,
    /// or else a whole address.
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

    /// Without the bearer token.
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

    /// Sets a JSON body. A value that has no JSON form gives an empty one, which the server refuses.
    pub fn json(self, value: &impl Serialize) -> Self {
        self.header("Content-Type", "application/json").body(serde_json::to_string(value).unwrap_or_default())
    }

    /// Calls `report` with the part of the body that has been sent, from 0 to 1.
    pub fn on_progress(self, report: impl Fn(f64) + 'static) -> Self {
        Self { on_progress: Some(Rc::new(report)), ..self }
    }

    /// Lets `signal` stop the request, which then fails as if no reply had come.
    pub fn abort_on(self, signal: AbortSignal) -> Self {
        Self { abort: Some(signal), ..self }
    }
}

/// What the server answered.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reply {
    /// The HTTP status.
    pub status: u16,
    /// All of it.
    pub body: Vec<u8>,
    pub(super) headers: Vec<(String, String)>,
}

impl Reply {
    /// The value of the header of this name, in any letter case.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// The body as a `T`, if it is one. An empty body reads as `()`.
    pub fn json<T: serde::de::DeserializeOwned>(&self) -> Option<T> {
        serde_json::from_str(if self.body.is_empty() { "null" } else { str::from_utf8(&self.body).ok()? })
            .ok()
    }
}

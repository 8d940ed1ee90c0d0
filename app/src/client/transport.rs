//! Sends a request: by `fetch`, or for an upload by `XMLHttpRequest`, which alone reports progress.

use std::rc::Rc;

use gloo_net::http::{Method, RequestBuilder};
use js_sys::Promise;
use serde::Serialize;
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, FormData, ProgressEvent, XmlHttpRequest};

pub struct Request {
    pub method: Method,
    pub url: String,
    pub authorization: Option<String>,
    pub body: Body,
}

#[derive(Clone)]
pub enum Body {
    Empty,
    Json(String),
    Upload(Upload),
}

#[derive(Clone)]
pub struct Upload {
    pub form: FormData,
    /// Called with the part sent so far, from 0 to 1.
    pub on_progress: Rc<dyn Fn(f64)>,
    pub abort: AbortSignal,
}

pub struct Reply {
    pub status: u16,
    pub retry_after: Option<u32>,
    pub body: String,
}

impl Body {
    pub fn json(value: &impl Serialize) -> Self {
        // The wire types are plain data, which always serialises.
        Self::Json(serde_json::to_string(value).unwrap_or_default())
    }
}

/// `None` when no reply came. A 4xx or 5xx is a reply like any other.
pub async fn send(request: Request) -> Option<Reply> {
    match &request.body {
        Body::Empty => by_fetch(&request, None).await.ok(),
        Body::Json(json) => by_fetch(&request, Some(json)).await.ok(),
        Body::Upload(upload) => by_xhr(&request, upload).await.ok().filter(|reply| reply.status != 0),
    }
}

async fn by_fetch(request: &Request, json: Option<&str>) -> Result<Reply, gloo_net::Error> {
    let mut builder = RequestBuilder::new(&request.url).method(request.method.clone());
    if let Some(authorization) = &request.authorization {
        builder = builder.header("Authorization", authorization);
    }
    let built = match json {
        Some(json) => builder.header("Content-Type", "application/json").body(json),
        None => builder.build(),
    };
    let response = built?.send().await?;
    let retry_after = response.headers().get("Retry-After").and_then(|seconds| seconds.parse().ok());
    Ok(Reply { status: response.status(), retry_after, body: response.text().await? })
}

async fn by_xhr(request: &Request, upload: &Upload) -> Result<Reply, JsValue> {
    let xhr = XmlHttpRequest::new()?;
    xhr.open(request.method.as_str(), &request.url)?;
    if let Some(authorization) = &request.authorization {
        xhr.set_request_header("Authorization", authorization)?;
    }
    let report = upload.on_progress.clone();
    let on_progress = Closure::<dyn Fn(ProgressEvent)>::new(move |event: ProgressEvent| {
        report(event.loaded() / event.total().max(1.0));
    });
    xhr.upload()?.set_onprogress(Some(on_progress.into_js_value().unchecked_ref()));
    let aborted = xhr.clone();
    let on_abort = Closure::<dyn Fn()>::new(move || _ = aborted.abort());
    upload.abort.set_onabort(Some(on_abort.as_ref().unchecked_ref()));

    // `loadend` follows success, failure and abort alike.
    let ended = Promise::new(&mut |resolve, _| xhr.set_onloadend(Some(&resolve)));
    xhr.send_with_opt_form_data(Some(&upload.form))?;
    JsFuture::from(ended).await?;
    upload.abort.set_onabort(None);

    let retry_after = xhr.get_response_header("Retry-After")?.and_then(|seconds| seconds.parse().ok());
    Ok(Reply { status: xhr.status()?, retry_after, body: xhr.response_text()?.unwrap_or_default() })
}

//! Sends a request with `fetch`, or with `XMLHttpRequest` when upload progress is wanted, which `fetch` cannot
//! report.

use std::rc::Rc;

use gloo_net::http::{self, Headers, RequestBuilder};
use js_sys::{Promise, Reflect, Uint8Array};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use wasm_bindgen_futures::JsFuture;
use web_sys::{ProgressEvent, RequestInit, RequestRedirect, XmlHttpRequest, XmlHttpRequestResponseType};

use super::message::{Reply, Request};

/// Sends the request, and returns `None` if no reply arrives. A 4xx or 5xx is returned like any other reply, and a
/// redirect that is not followed has the status 0.
pub async fn send(request: &Request) -> Option<Reply> {
    match request.on_progress.clone() {
        None => by_fetch(request).await,
        Some(report) => by_xhr(request, report).await.ok().filter(|reply| reply.status != 0),
    }
}

async fn by_fetch(request: &Request) -> Option<Reply> {
    let headers = Headers::new().into_raw();
    for (name, value) in &request.headers {
        // gloo-net's own method would panic at a value that the browser refuses.
        headers.append(name, value).ok()?;
    }
    let builder = RequestBuilder::new(&request.url)
        .method(request.method.parse().ok()?)
        .headers(Headers::from_raw(headers))
        .abort_signal(request.abort.as_ref())
        .redirect(if request.follows_redirects { RequestRedirect::Follow } else { RequestRedirect::Manual });
    let mut built = match &request.body {
        Some(body) => builder.body(body).ok()?,
        None => builder.build().ok()?,
    };
    if request.outlives_page {
        built = with_keepalive(built).ok()?;
    }
    let response = built.send().await.ok()?;
    let headers = response.headers().entries().collect();
    Some(Reply { status: response.status(), headers, body: response.binary().await.ok()? })
}

/// gloo-net has no method for this option.
fn with_keepalive(request: http::Request) -> Result<http::Request, JsValue> {
    let options = RequestInit::new();
    Reflect::set(&options, &"keepalive".into(), &true.into())?;
    web_sys::Request::new_with_request_and_init(&request.into(), &options).map(Into::into)
}

async fn by_xhr(request: &Request, report: Rc<dyn Fn(f64)>) -> Result<Reply, JsValue> {
    if request.abort.as_ref().is_some_and(|signal| signal.aborted()) {
        return Err(JsValue::NULL);
    }
    let xhr = XmlHttpRequest::new()?;
    xhr.open(request.method, &request.url)?;
    xhr.set_response_type(XmlHttpRequestResponseType::Arraybuffer);
    for (name, value) in &request.headers {
        xhr.set_request_header(name, value)?;
    }
    let on_progress = Closure::<dyn Fn(ProgressEvent)>::new(move |event: ProgressEvent| {
        report(event.loaded() / event.total().max(1.0));
    });
    xhr.upload()?.set_onprogress(Some(on_progress.into_js_value().unchecked_ref()));
    if let Some(signal) = &request.abort {
        let aborted = xhr.clone();
        signal.add_event_listener_with_callback(
            "abort",
            Closure::once_into_js(move || _ = aborted.abort()).unchecked_ref(),
        )?;
    }

    // `loadend` follows success, failure and abort alike.
    let ended = Promise::new(&mut |resolve, _| xhr.set_onloadend(Some(&resolve)));
    // JavaScript has one `send` for every kind of body, so the name of this binding does not matter.
    xhr.send_with_opt_form_data(request.body.as_ref().map(JsCast::unchecked_ref))?;
    JsFuture::from(ended).await?;

    let lines = xhr.get_all_response_headers()?;
    let headers = lines.lines().filter_map(|line| line.split_once(':'));
    Ok(Reply {
        status: xhr.status()?,
        headers: headers.map(|(name, value)| (name.to_owned(), value.trim().to_owned())).collect(),
        body: Uint8Array::new(&xhr.response()?).to_vec(),
    })
}

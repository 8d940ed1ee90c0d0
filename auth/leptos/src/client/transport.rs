//! Sends a request: through gloo-net, or by `XMLHttpRequest`, which alone reports the progress of an upload.

use std::rc::Rc;

use gloo_net::http::{self, Headers, RequestBuilder};
use js_sys::{Promise, Reflect, Uint8Array};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use wasm_bindgen_futures::JsFuture;
use web_sys::{ProgressEvent, RequestInit, RequestRedirect, XmlHttpRequest, XmlHttpRequestResponseType};

use super::message::{Reply, Request};

/// `None` when no reply came. A 4xx or 5xx is a reply like any other, and a redirect that is not followed has the status 0.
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
    // Every kind of body goes to the one `send`, whatever the binding calls it.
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

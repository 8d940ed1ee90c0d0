//! Sends a request: by `fetch`, or by `XMLHttpRequest`, which alone reports the progress of an upload.

use std::rc::Rc;

use js_sys::{Array, Promise, Reflect, Uint8Array};
use leptos::prelude::window;
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Headers, ProgressEvent, RequestInit, RequestRedirect, Response, XmlHttpRequest,
    XmlHttpRequestResponseType,
};

use super::message::{Reply, Request};

/// `None` when no reply came. A 4xx or 5xx is a reply like any other, and a redirect that is not followed has the status 0.
pub async fn send(request: &Request) -> Option<Reply> {
    match request.on_progress.clone() {
        None => by_fetch(request).await.ok(),
        Some(report) => by_xhr(request, report).await.ok().filter(|reply| reply.status != 0),
    }
}

async fn by_fetch(request: &Request) -> Result<Reply, JsValue> {
    let (options, headers) = (RequestInit::new(), Headers::new()?);
    for (name, value) in &request.headers {
        headers.append(name, value)?;
    }
    options.set_method(request.method);
    options.set_headers(&headers);
    options.set_signal(request.abort.as_ref());
    Reflect::set(&options, &"keepalive".into(), &request.outlives_page.into())?;
    if !request.follows_redirects {
        options.set_redirect(RequestRedirect::Manual);
    }
    request.body.iter().for_each(|body| options.set_body(body));
    let response: Response =
        JsFuture::from(window().fetch_with_str_and_init(&request.url, &options)).await?.unchecked_into();
    let text = |pair: &Array, index| pair.get(index).as_string().unwrap_or_default();
    let pairs = Array::from(&response.headers());
    Ok(Reply {
        status: response.status(),
        headers: pairs
            .iter()
            .map(Array::unchecked_from_js)
            .map(|pair| (text(&pair, 0), text(&pair, 1)))
            .collect(),
        body: Uint8Array::new(&JsFuture::from(response.array_buffer()?).await?).to_vec(),
    })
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

//! Loads a picture again after it has failed.
//!
//! The browser fetches an `<img>` by itself and never asks twice. So without this, a lost connection, or an image cookie
//! that ran out while the device slept, would leave the picture broken until the page is reloaded.

use gloo_timers::future::TimeoutFuture;
use leptos::{prelude::*, task::spawn_local};
use picket_auth_leptos::{Auth, Client, Request, use_auth, use_client};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{Event, HtmlImageElement};

use crate::client::is_outage;

/// The delay before each attempt. A picture that still fails while the server answers is really gone.
const PAUSES_IN_MILLISECONDS: [u32; 3] = [200, 2000, 10_000];
const MILLISECONDS_BETWEEN_PROBES: u32 = 2000;
const FAILURES: &str = "data-failures";

pub fn retry_failed_images() {
    let (auth, client) = (use_auth(), use_client());
    // One list for each number of failures, so that a page of tiles shares one timer and one call.
    let waiting = StoredValue::new_local(PAUSES_IN_MILLISECONDS.map(|_| Vec::new()));
    let on_error = move |image: HtmlImageElement| {
        let failures: usize = image.get_attribute(FAILURES).and_then(|count| count.parse().ok()).unwrap_or(0);
        let Some(&pause) = PAUSES_IN_MILLISECONDS.get(failures) else { return };
        _ = image.set_attribute(FAILURES, &(failures + 1).to_string());
        waiting.write_value()[failures].push(image);
        if waiting.read_value()[failures].len() > 1 {
            return;
        }
        spawn_local(async move {
            TimeoutFuture::new(pause).await;
            while !probe_server(auth, client).await {
                TimeoutFuture::new(MILLISECONDS_BETWEEN_PROBES).await;
            }
            let images = std::mem::take(&mut waiting.write_value()[failures]);
            for image in images.iter().filter(|image| image.is_connected() && image.natural_width() == 0) {
                image.set_src(&image.src());
            }
        });
    };
    let listener = Closure::<dyn Fn(Event)>::new(move |event: Event| {
        let image = event.target().and_then(|target| target.dyn_into::<HtmlImageElement>().ok());
        // A preview of a file that is being uploaded does not come from the server.
        image.filter(|image| image.src().starts_with("http")).map(on_error);
    });
    // This event does not bubble, so it is caught on its way down.
    _ = document().add_event_listener_with_callback_and_bool(
        "error",
        listener.into_js_value().unchecked_ref(),
        true,
    );
}

/// For someone who is signed in, this call also renews a token that has run out, and brings a new image cookie.
async fn probe_server(auth: Auth, client: Client) -> bool {
    let path = if untrack(|| auth.is_signed_in()) { "auth/whoami" } else { "auth/config" };
    !client.send(Request::new("GET", path)).await.is_err_and(|error| is_outage(&error))
}

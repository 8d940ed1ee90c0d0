//! A link's address: to copy, to scan, or to send by the phone's own sheet.

use js_sys::{Function, Object, Reflect};
use leptos::{prelude::*, task::spawn_local};
use picket_api::sharing::Share;
use wasm_bindgen::{JsCast, JsValue};

use crate::{
    components::{Button, CopyButton, Icon},
    format,
};

#[component]
pub fn Address(share: Share) -> impl IntoView {
    let until =
        share.expires_at.map_or("until you revoke it".into(), |end| format!("until {}", format::date(end)));
    let url = StoredValue::new(share.url);
    let send = move || _ = open_sheet(&url.read_value());
    view! {
        <div class="stack">
            <code class="secret">{url.get_value()}</code>
            <div class="actions">
                <CopyButton text=url.get_value() label="Copy link" />
                {sheet().is_some().then(|| view! { <Button label="Send" icon=Icon::SHARE on_press=send /> })}
            </div>
            <img class="qr-code" alt="The link as a QR code" src=share.qr_code />
            <p class="hint">"It works " {until} ". Change or revoke it under Share links, in the account menu."</p>
        </div>
    }
}

/// Only some browsers have one, and only over https.
fn sheet() -> Option<Function> {
    Reflect::get(&window().navigator(), &"share".into()).ok()?.dyn_into().ok()
}

fn open_sheet(url: &str) -> Result<(), JsValue> {
    let data = Object::new();
    Reflect::set(&data, &"url".into(), &url.into())?;
    let sent = sheet().ok_or(JsValue::NULL)?.call1(&window().navigator(), &data)?;
    // Closing the sheet rejects the promise, and is no fault.
    spawn_local(async { _ = wasm_bindgen_futures::JsFuture::from(js_sys::Promise::from(sent)).await });
    Ok(())
}

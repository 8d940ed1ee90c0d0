//! Shows a share link's URL, to copy, to scan as a QR code, or to send through the system's share sheet.

use js_sys::{Function, Object, Reflect};
use leptos::{prelude::*, task::spawn_local};
use picket_api::sharing::{Share, ShareState};
use wasm_bindgen::{JsCast, JsValue};

use crate::{
    browser::page::offers_links,
    components::{Button, CopyButton, Icon},
    format,
};

#[component]
pub fn Address(share: Share) -> impl IntoView {
    let (status, works) = (status_of(&share), share.state == ShareState::Open && offers_links());
    let url = StoredValue::new(share.url);
    let send = move || _ = open_native_share(&url.read_value());
    view! {
        <div class="stack">
            {(!works).then(|| view! { <p class="note warning">{Icon::ALERT.view()} <span>{status.clone()}</span></p> })}
            <code class="secret">{url.get_value()}</code>
            <div class="actions">
                <CopyButton text=url.get_value() label="Copy link" />
                {native_share().is_some().then(|| view! { <Button label="Send" icon=Icon::SHARE on_press=send /> })}
            </div>
            <img class="qr-code" alt="The link as a QR code" src=share.qr_code />
            {works.then(|| view! { <p class="hint">{status}</p> })}
        </div>
    }
}

fn status_of(share: &Share) -> String {
    let end = share.expires_at.map(format::date);
    match share.state {
        _ if !offers_links() => {
            "This link does not work, because share links are turned off on this server.".into()
        }
        ShareState::Open => format!(
            "It works until {}. Change or revoke it under Share links, in the account menu.",
            end.unwrap_or("you revoke it".into())
        ),
        ShareState::Paused => "This link is paused. It does not work until you resume it.".into(),
        ShareState::Expired => format!(
            "This link expired on {}. It does not work until you change when it expires.",
            end.unwrap_or_default()
        ),
        ShareState::Orphaned => format!(
            "This link does not work, because its maker, {}, can no longer sign in or share.",
            share.made_by
        ),
    }
}

/// Returns `navigator.share`, which only some browsers have, and only over https.
fn native_share() -> Option<Function> {
    Reflect::get(&window().navigator(), &"share".into()).ok()?.dyn_into().ok()
}

fn open_native_share(url: &str) -> Result<(), JsValue> {
    let data = Object::new();
    Reflect::set(&data, &"url".into(), &url.into())?;
    let sent = native_share().ok_or(JsValue::NULL)?.call1(&window().navigator(), &data)?;
    // Closing the share sheet rejects the promise, which is not an error.
    spawn_local(async { _ = wasm_bindgen_futures::JsFuture::from(js_sys::Promise::from(sent)).await });
    Ok(())
}

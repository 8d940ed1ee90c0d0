//! Keeps open tabs in step. Each has a `sessionStorage` of its own, so they talk over a channel,
//! which only pages of this origin can join.

use leptos::prelude::*;
use picket_api::auth::Secret;
use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{BroadcastChannel, MessageEvent};

use crate::browser::navigation::base_path;

#[derive(Serialize, Deserialize)]
pub enum TabMessage {
    TokenWanted,
    /// With the bearer token, unless the session is in a cookie.
    SignedIn(Option<Secret>),
    SignedOut,
}

/// Where the browser refuses a channel, each tab is on its own.
#[derive(Clone, Copy)]
pub struct Tabs(StoredValue<Option<BroadcastChannel>, LocalStorage>);

impl Tabs {
    pub fn open() -> Self {
        // Named by sub-path, so that two instances on one host do not hear each other.
        Self(StoredValue::new_local(BroadcastChannel::new(&format!("auth:{}", base_path())).ok()))
    }

    pub fn send(self, message: &TabMessage) {
        if let (Some(channel), Ok(json)) = (self.0.get_value(), serde_json::to_string(message)) {
            _ = channel.post_message(&json.into());
        }
    }

    pub fn listen(self, hear: impl Fn(TabMessage) + 'static) {
        let Some(channel) = self.0.get_value() else { return };
        let listener = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
            if let Some(message) = event.data().as_string().and_then(|json| serde_json::from_str(&json).ok())
            {
                hear(message);
            }
        });
        channel.set_onmessage(Some(listener.into_js_value().unchecked_ref()));
    }
}

//! Keeps open tabs in step. Each has its own `sessionStorage`, so they talk over a `BroadcastChannel`, which only
//! pages of this origin can join.

use leptos::prelude::*;
use picket_auth_types::auth::Secret;
use picket_base_ui::{json, navigation::base_path};
use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{BroadcastChannel, MessageEvent};

#[derive(Serialize, Deserialize)]
pub enum TabMessage {
    TokenWanted,
    /// A tab has signed in. This holds the bearer token, unless the session is in a cookie.
    SignedIn(Option<Secret>),
    SignedOut,
    /// A tab sends this before it signs out. Only tabs that have unfinished work answer.
    AnyWork,
    HasWork,
}

/// The channel to the other tabs. If the browser refuses to open one, each tab works alone.
#[derive(Clone, Copy)]
pub struct Tabs(StoredValue<Option<BroadcastChannel>, LocalStorage>);

impl Default for Tabs {
    fn default() -> Self {
        Self(StoredValue::new_local(None))
    }
}

impl Tabs {
    pub fn send(self, message: &TabMessage) {
        if let (Some(channel), Ok(json)) = (self.0.get_value(), serde_json::to_string(message)) {
            _ = channel.post_message(&json.into());
        }
    }

    pub fn join(self, on_tab_message: impl Fn(TabMessage) + 'static) {
        // The name includes the sub-path, so that two instances on one host do not receive each other's messages.
        let Ok(channel) = BroadcastChannel::new(&format!("auth:{}", base_path())) else { return };
        let listener = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
            if let Some(message) = event.data().as_string().and_then(|text| json::read(text.as_bytes())) {
                on_tab_message(message);
            }
        });
        channel.set_onmessage(Some(listener.into_js_value().unchecked_ref()));
        self.0.set_value(Some(channel));
    }
}

//! Listeners on the window that last as long as the component that asks for them.

use leptos::{ev::EventDescriptor, prelude::*};
use wasm_bindgen::JsCast;

pub fn on_window<E>(event: E, handle: impl Fn(E::EventType) + 'static)
where
    E: EventDescriptor + 'static,
    E::EventType: JsCast,
{
    let listener = window_event_listener(event, handle);
    on_cleanup(move || listener.remove());
}

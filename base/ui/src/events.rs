//! Listeners on the window that last as long as the component that asks for them.

use leptos::{
    ev::{Event, EventDescriptor},
    prelude::*,
};
use wasm_bindgen::JsCast;

pub fn on_window<E>(event: E, handle: impl Fn(E::EventType) + 'static)
where
    E: EventDescriptor + 'static,
    E::EventType: JsCast,
{
    listen(&event.name(), Box::new(move |event| handle(event.unchecked_into())));
}

fn listen(name: &str, handle: Box<dyn Fn(Event)>) {
    let listener = window_event_listener_untyped(name, handle);
    on_cleanup(move || listener.remove());
}

//! Direct access to the page's DOM elements.

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

pub fn find(selector: &str) -> Option<HtmlElement> {
    document().query_selector(selector).ok()?.map(JsCast::unchecked_into)
}

/// Handles an image's `load` or `error` event by setting a class, because CSS cannot tell whether an image has
/// loaded.
pub fn mark_image_state(event: impl AsRef<ev::Event>) {
    let event = event.as_ref();
    let class = if event.type_() == "load" { "loaded" } else { "broken" };
    event_target::<Element>(event).set_class_name(class);
}

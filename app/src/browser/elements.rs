//! Reaching elements of the page directly.

use leptos::{ev, prelude::*};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

pub fn find(selector: &str) -> Option<HtmlElement> {
    document().query_selector(selector).ok()?.map(JsCast::unchecked_into)
}

/// For an image's `load` and `error` events, which the style sheets cannot see for themselves.
pub fn mark_outcome(event: impl AsRef<ev::Event>) {
    let event = event.as_ref();
    let class = if event.type_() == "load" { "loaded" } else { "broken" };
    event_target::<Element>(event).set_class_name(class);
}

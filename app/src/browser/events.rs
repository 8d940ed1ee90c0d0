//! Keyboard shortcuts, the focus, and the fate of an image.

use leptos::{ev, prelude::*};
use picket_base_ui::events::on_window;
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent};

/// Runs `action` when `key` is pressed alone, unless the key is meant for a field, a dialog or a menu.
pub fn use_shortcut(key: &'static str, action: impl Fn() + 'static) {
    on_window(ev::keydown, move |event| {
        // In this order: a password manager's fill fires `keydown` events that have no key.
        if is_for_the_page(&event) && event.key() == key {
            event.prevent_default();
            action();
        }
    });
}

fn is_for_the_page(event: &KeyboardEvent) -> bool {
    let is_covered = || matches!(document().query_selector("dialog[open], :popover-open"), Ok(Some(_)));
    !(is_typing(event) || event.ctrl_key() || event.meta_key() || event.alt_key() || is_covered())
}

fn is_typing(event: &KeyboardEvent) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    target.is_some_and(|target| target.matches("input:not([type=checkbox]), textarea, select") == Ok(true))
}

pub fn focus(id: &str) {
    if let Some(element) = document().get_element_by_id(id) {
        _ = element.unchecked_into::<web_sys::HtmlElement>().focus();
    }
}

/// For an image's `load` and `error` events, which the style sheets cannot see for themselves.
pub fn mark_outcome(event: impl AsRef<ev::Event>) {
    let event = event.as_ref();
    let class = if event.type_() == "load" { "loaded" } else { "broken" };
    event_target::<Element>(event).set_class_name(class);
}

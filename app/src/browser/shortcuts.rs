//! Keyboard shortcuts.

use leptos::{ev, prelude::*};
use picket_base_ui::events::on_window;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement, KeyboardEvent};

use super::elements::find;

/// Runs `action` when one of the space-separated `keys` is pressed without Ctrl, Alt or Meta. It ignores keys meant
/// for a field, a dialog or a menu. Only arrow keys repeat while held.
pub fn use_shortcut(keys: &'static str, action: impl Fn() + 'static) {
    listen_for(keys, Box::new(action));
}

fn listen_for(keys: &'static str, action: Box<dyn Fn()>) {
    on_window(ev::keydown, move |event| {
        // The order matters: a password manager's autofill fires `keydown` events that have no key.
        if !is_typing(&event)
            && has_no_modifier(&event)
            && keys.split(' ').any(|key| key == event.key())
            && !is_overlay_open()
        {
            event.prevent_default();
            if !event.repeat() || keys.starts_with("Arrow") {
                action();
            }
        }
    });
}

/// Runs `action` on Ctrl+Z, unless the focused field has text of its own to undo.
pub fn use_undo_shortcut(action: impl Fn() + 'static) {
    on_window(ev::keydown, move |event| {
        let is_pressed = (event.ctrl_key() || event.meta_key())
            && !event.shift_key()
            && event.key().eq_ignore_ascii_case("z");
        let has_text = || is_typing(&event) && !event_target::<HtmlInputElement>(&event).value().is_empty();
        if is_pressed && !has_text() && !is_overlay_open() {
            event.prevent_default();
            // Someone who holds the keys to empty a field must not go on to undo changes to the library.
            if !event.repeat() {
                action();
            }
        }
    });
}

pub fn has_no_modifier(event: &KeyboardEvent) -> bool {
    !(event.ctrl_key() || event.meta_key() || event.alt_key() || event.default_prevented())
}

fn is_overlay_open() -> bool {
    find("dialog[open], :popover-open").is_some()
}

fn is_typing(event: &KeyboardEvent) -> bool {
    let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    target.is_some_and(|target| target.matches("input:not([type=checkbox]), textarea, select") == Ok(true))
}

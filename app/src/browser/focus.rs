//! Reads and moves the keyboard focus.

use leptos::{
    prelude::*,
    task::{spawn_local, tick},
};
use web_sys::{FocusOptions, HtmlElement};

use super::elements::find;

/// Focuses an element now if it exists, or else as soon as it has been rendered.
pub fn focus(selector: String) {
    let try_to = move || find(&selector).map(|element| element.focus()).is_some();
    if !try_to() {
        // Try as early as possible, because until then typed keys trigger shortcuts.
        spawn_local(async move {
            tick().await;
            if !try_to() {
                request_animation_frame(move || _ = try_to());
            }
        });
    }
}

/// Keeps the focus through the next render, in which Leptos may remove a list's elements and insert them again.
pub fn keep_focus() {
    let Some(element) = find(":focus") else { return };
    spawn_local(async move {
        tick().await;
        if is_focus_on("body") {
            focus_in_place(&element);
        }
    });
}

pub fn focus_in_place(element: &HtmlElement) {
    let options = FocusOptions::new();
    options.set_prevent_scroll(true);
    _ = element.focus_with_options(&options);
}

pub fn is_focus_on(selector: &str) -> bool {
    document().active_element().is_some_and(|element| element.matches(selector) == Ok(true))
}

pub fn drop_focus() {
    _ = find(":focus").map(|element| element.blur());
}

//! Where the focus is, and moving it.

use leptos::{
    prelude::*,
    task::{spawn_local, tick},
};
use web_sys::{FocusOptions, HtmlElement};

use super::elements::find;

/// Now if it is there, or else once it has been drawn.
pub fn focus(selector: String) {
    let try_to = move || find(&selector).map(|element| element.focus()).is_some();
    if !try_to() {
        // As early as can be: until then, what is typed counts as shortcuts.
        spawn_local(async move {
            tick().await;
            if !try_to() {
                request_animation_frame(move || _ = try_to());
            }
        });
    }
}

/// Across the redrawing that is about to happen. Leptos may take a list's elements out and put them back.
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

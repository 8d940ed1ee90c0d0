//! Choices that the browser remembers. Where it refuses to, they last until the page is left.

use leptos::prelude::*;
use picket_base_ui::reactive::effect;

/// Empty until something is chosen.
pub fn preference(name: &'static str) -> RwSignal<String> {
    let storage = || window().local_storage().ok().flatten();
    let choice =
        RwSignal::new(storage().and_then(|storage| storage.get_item(name).ok()?).unwrap_or_default());
    effect(move || {
        let choice = choice.read();
        _ = storage().map(|storage| {
            if choice.is_empty() { storage.remove_item(name) } else { storage.set_item(name, &choice) }
        });
    });
    choice
}

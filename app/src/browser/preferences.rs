//! Preferences that are kept in `localStorage`. If storage is blocked, they last until the page is closed.

use leptos::prelude::*;
use picket_base_ui::reactive::effect;

/// Returns a signal that is saved under `name`. It is empty until something is chosen.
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

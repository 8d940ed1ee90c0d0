//! Keyboard navigation and selection in the grid.

use leptos::{ev::KeyboardEvent, prelude::*};

use super::state::GridState;
use crate::browser::{
    focus::is_focus_on,
    page::is_guest,
    shortcuts::{has_no_modifier, use_shortcut},
};

/// Registers the grid's shortcuts, and returns the handler for keys pressed inside it.
pub fn use_keys(grid: GridState) -> impl Fn(KeyboardEvent) + use<> {
    let (listing, can_select) = (grid.listing, !is_guest());
    let go_to = move |id: String| {
        listing.current.set(id);
        grid.focus_current();
    };
    if can_select {
        use_shortcut("a", move || listing.select_all());
    }
    use_shortcut("Escape", move || listing.select_none());
    use_shortcut("ArrowLeft ArrowRight", move || _ = listing.id_at(listing.in_view.get().start).map(go_to));
    move |event| {
        let from = listing.current.get();
        let Some(index) = listing.index_of(&from).filter(|_| has_no_modifier(&event)) else { return };
        let target = match event.key().as_str() {
            "ArrowLeft" => index.checked_sub(1),
            "ArrowRight" => Some(index + 1),
            "ArrowUp" => grid.layout.read_value().tile_across(index, false),
            "ArrowDown" => grid.layout.read_value().tile_across(index, true),
            " " if can_select && is_focus_on(".face") => {
                listing.toggle(&from, event.shift_key());
                None
            }
            _ => return,
        };
        event.prevent_default();
        if let Some(to) = target.and_then(|index| listing.id_at(index)) {
            if can_select && event.shift_key() {
                listing.select_between(&listing.selected(), &from, &to);
            }
            go_to(to);
        }
    }
}

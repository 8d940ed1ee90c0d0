//! The picture grid, in justified rows. It is virtualized: only the tiles near the viewport are in the DOM.

mod keys;
mod scrubber;
mod state;
mod tile;
mod touch;

use leptos::{html::Div, prelude::*};
use picket_base_ui::{
    components::{Button, Failed, Icon, Loading, Look},
    reactive::{When, live, live_text, memo},
};

use self::{keys::use_keys, scrubber::Scrubber, state::GridState, tile::Tile, touch::TouchSelection};
use crate::library::{Listing, use_library};

#[component]
pub fn Grid(listing: Listing) -> impl IntoView {
    let container = NodeRef::<Div>::new();
    let grid = GridState::new(listing, container);
    let (on_keydown, touch_selection) = (use_keys(grid), TouchSelection::new(grid));
    let is_timeline = memo(move || listing.search().is_some_and(|search| search.is_by_date()));
    let is_selecting = memo(move || listing.selected_count() != 0);
    let class = live_text(move || format!("grid{}", if is_selecting.get() { " selecting" } else { "" }));
    let keys = move || {
        Vec::from_iter(grid.placed.read().iter().map(|placed| (placed.id.clone(), placed.is_private)))
    };
    view! {
        <div
            node_ref=container
            class=class
            role="list"
            aria-label="Pictures"
            on:keydown=on_keydown
            on:touchstart=move |event| touch_selection.touch(&event)
            on:touchmove=move |event| touch_selection.slide(&event)
            on:touchend=move |event| touch_selection.lift(&event)
            on:touchcancel=move |event| touch_selection.lift(&event)
            on:contextmenu=move |event| touch_selection.suppress_context_menu(&event)
        >
            <For each=keys key=Clone::clone children=move |(id, _)| view! { <Tile grid id /> } />
        </div>
        <When is=is_timeline><Scrubber listing /></When>
        {live(move || match listing.error() {
            Some(error) => view! { <Failed reason=error.detail retry=move || listing.reload() /> }.into_any(),
            // The spinner goes when the pictures arrive, or it would be pushed down and count as a layout shift.
            None => listing.is_loading_more().then(Loading).into_any(),
        })}
    }
}

#[component]
pub fn DensityButton() -> impl IntoView {
    let density = use_library().density;
    let next = move || match density.read().as_str() {
        "small" => "large",
        "large" => "",
        _ => "small",
    };
    let on_press = move || density.set(next().into());
    view! { <Button label="Change the size of the pictures" icon=Icon::GRID look=Look::IconOnly on_press /> }
}

//! One picture in the grid.

use leptos::{ev::MouseEvent, prelude::*};
use picket_api::library::Image;
use picket_base_ui::navigation::href;

use crate::{
    browser::{events::mark_outcome, page::is_guest},
    format,
    library::{Listing, Rect, image_path, tile_url},
};

#[component]
pub fn Tile(listing: Listing, image: Image, rect: Memo<Rect>) -> impl IntoView {
    let (id, can_select) = (StoredValue::new(image.id.clone()), !is_guest());
    let is_selected = Memo::new(move |_| listing.is_selected(&id.read_value()));
    let toggle = move |event: MouseEvent| listing.toggle(&id.read_value(), event.shift_key());
    let open_or_toggle = move |event: MouseEvent| {
        if can_select && (event.shift_key() || listing.selected_count() > 0) {
            event.prevent_default();
            toggle(event);
        }
    };

    let Rect { width, height, .. } = rect.get_untracked();
    let source = tile_url(&image, f64::from(width.max(height)) * window().device_pixel_ratio());
    let picture = view! {
        <img
            src=source
            alt=image.filename.clone()
            decoding="async"
            draggable="false"
            on:load=mark_outcome
            on:error=mark_outcome
        />
    };
    let face = match image.purge_at {
        // What is in the trash has no page of its own.
        Some(purge_at) => view! {
            <div class="face" on:click=toggle>
                {picture}
                <span class="caption">"Until " {format::day(purge_at)}</span>
            </div>
        }
        .into_any(),
        None => {
            let link = move || href(&image_path(&id.read_value(), &listing.search()));
            view! { <a class="face" href=link on:click=open_or_toggle>{picture}</a> }.into_any()
        }
    };
    let pixels = move |side: fn(Rect) -> u32| move || format!("{}px", side(rect.get()));
    view! {
        <div
            class="tile"
            role="listitem"
            class:selected=is_selected
            style:left=pixels(|rect| rect.left)
            style:top=pixels(|rect| rect.top)
            style:width=pixels(|rect| rect.width)
            style:height=pixels(|rect| rect.height)
        >
            {face}
            {can_select.then(|| view! {
                <input
                    type="checkbox"
                    aria-label=format!("Select {}", image.filename)
                    prop:checked=is_selected
                    on:click=toggle
                />
            })}
        </div>
    }
}

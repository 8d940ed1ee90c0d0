//! One picture in the grid, with its date heading if it is the first of a day or month.

use leptos::{ev::MouseEvent, prelude::*, task::spawn_local};
use picket_api::{library::Image, timeline::Date};
use picket_base_ui::{
    components::Icon,
    navigation::href,
    reactive::{live, live_text, memo},
};

use super::state::{GridState, PlacedTile};
use crate::{
    browser::{
        elements::mark_image_state,
        page::{is_guest, shown_in_first_rows},
    },
    format,
    library::{TileRect, image_path, tile_url, use_library},
};

#[component]
pub fn Tile(grid: GridState, id: String) -> impl IntoView {
    let (library, listing, can_select) = (use_library(), grid.listing, !is_guest());
    let image = listing.images.read_untracked().iter().find(|image| image.id == id).cloned()?;
    let id = StoredValue::new(id);
    let placed =
        memo(move || grid.placed.read().iter().find(|placed| placed.id == *id.read_value()).cloned());
    let rect = move || placed.get().map(|placed: PlacedTile| placed.rect).unwrap_or_default();
    let tab_index = move || {
        live_text(move || {
            if placed.get().is_some_and(|placed| placed.is_tab_stop) { "0" } else { "-1" }.into()
        })
    };
    let is_selected = memo(move || listing.is_selected(&id.read_value()));
    let toggle = move |event: MouseEvent| listing.toggle(&id.read_value(), event.shift_key());
    let open_or_toggle = move |event: MouseEvent| {
        let selects = can_select && (event.shift_key() || listing.selected_count() > 0);
        library.came_from_grid.set_value(!(selects || event.ctrl_key() || event.meta_key()));
        if selects {
            event.prevent_default();
            toggle(event);
        }
    };

    let picture = picture(&image, rect);
    let face = match (image.purge_at, untrack(|| listing.search())) {
        (_, Some(search)) => {
            let link = href(&image_path(&image.id, &search));
            view! { <a class="face" href=link tabindex=tab_index() on:click=open_or_toggle>{picture}</a> }
                .into_any()
        }
        // A picture in the trash has no page to link to.
        (purge_at, None) => view! {
            <div class="face" on:click=toggle>
                {picture}
                <span class="caption">"Until " {purge_at.map(format::day)}</span>
            </div>
        }
        .into_any(),
    };
    let placeholder = image.placeholder();
    let style = live_text(move || {
        let TileRect { left, top, width, height, .. } = rect();
        format!("left:{left}px;top:{top}px;width:{width}px;height:{height}px;--placeholder:{placeholder}")
    });
    let heading = memo(move || placed.get().and_then(|placed| placed.heading).unwrap_or_default().0);
    Some(view! {
        <div id=format!("tile-{}", image.id) class="tile" role="listitem" prop:style=style on:focusin=move |_| listing.current.set(id.get_value())>
            {live(move || (heading.get() != 0).then(|| day_heading(grid, Date(heading.get()), tab_index())))}
            {face}
            {can_select.then(|| checkbox(&image.filename, is_selected, tab_index(), Box::new(toggle)))}
        </div>
    })
}

fn picture(image: &Image, rect: impl Fn() -> TileRect + Send + Sync + 'static) -> AnyView {
    let (sized, density) = (image.clone(), window().device_pixel_ratio());
    let source = memo(move || tile_url(&sized, f64::from(rect().width.max(rect().height)) * density));
    // The server-rendered thumbnail stays visible until this one has loaded.
    let backdrop =
        shown_in_first_rows(&image.id).map(|url| format!("--shown:url(\"{url}\")")).unwrap_or_default();
    view! {
        <img
            src=live_text(move || source.get())
            alt=image.filename.clone()
            prop:style=backdrop
            decoding="async"
            draggable="false"
            on:load=mark_image_state
            on:error=mark_image_state
        />
        {image.is_private().then(|| view! {
            <span class="private" title="Private">{Icon::LOCK.view()} <span class="visually-hidden">"(private)"</span></span>
        })}
    }
    .into_any()
}

fn day_heading(grid: GridState, date: Date, tab_index: Box<dyn FnMut() -> String + Send>) -> AnyView {
    let (listing, label) = (grid.listing, date.in_words());
    let is_part = move |image: &Image| grid.group_of(image) == date;
    let is_selected = memo(move || listing.has_group(&is_part));
    let toggle = move |_| spawn_local(listing.toggle_group(is_part));
    view! {
        <div class="day-head">
            <h2>{label.clone()}</h2>
            {(!is_guest()).then(|| checkbox(&format!("all of {label}"), is_selected, tab_index, Box::new(toggle)))}
        </div>
    }
    .into_any()
}

fn checkbox(
    what: &str,
    is_checked: Memo<bool>,
    tab_index: Box<dyn FnMut() -> String + Send>,
    toggle: Box<dyn Fn(MouseEvent)>,
) -> AnyView {
    view! { <input type="checkbox" aria-label=format!("Select {what}") tabindex=tab_index prop:checked=is_checked on:click=toggle /> }
        .into_any()
}

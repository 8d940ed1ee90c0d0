//! Justified rows of pictures. Only those near the window are in the page, however many are loaded.

use leptos::{html::Div, prelude::*};
use picket_api::library::Image;

use super::{Button, Failed, Icon, Loading, Look, tile::Tile};
use crate::{
    browser::{
        events::use_shortcut,
        page::is_guest,
        viewport::{use_scroll_position, use_width, window_size},
    },
    format,
    library::{Layout, Listing, Rect},
};

#[component]
pub fn Grid(listing: Listing) -> impl IntoView {
    let container = NodeRef::<Div>::new();
    let width = use_width(container);
    let scroll = use_scroll_position();
    let layout = Memo::new(move |_| {
        Layout::new(listing.images.read().iter().map(|image| (image.width, image.height)), width.get())
    });
    // One window's height above and below is kept ready, so that neither scrolling nor Tab meets a gap.
    let nearby = Memo::new(move |_| {
        let (top, reach) = (scroll.get() as u32, window_size().1 as u32);
        layout.read().tiles_between(top.saturating_sub(reach), top + 2 * reach)
    });
    let tiles = Memo::new(move |_| -> Vec<(Image, Rect)> {
        let (images, layout, nearby) = (listing.images.read(), layout.read(), nearby.get());
        let placed = images.iter().zip(&layout.tiles).skip(nearby.start).take(nearby.len());
        placed.map(|(image, rect)| (image.clone(), *rect)).collect()
    });

    Effect::new(move || {
        if width.get() > 0 && nearby.get().end == listing.images.read().len() {
            listing.load_more();
        }
    });
    keep_scroll_position(listing, scroll, width);
    if !is_guest() {
        use_shortcut("a", move || listing.select_all());
    }
    use_shortcut("Escape", move || listing.select_none());

    view! {
        <div
            node_ref=container
            class="grid"
            role="list"
            aria-label="Pictures"
            class:selecting=move || listing.selected_count() != 0
            style:height=move || format!("{}px", layout.read().height)
        >
            <For each=move || tiles.get() key=|(image, _)| image.id.clone() let:tile>
                <Tile listing image=tile.0.clone() rect=follow(tiles, tile) />
            </For>
        </div>
        {move || match listing.error() {
            Some(error) => view! { <Failed reason=error.detail retry=move || listing.reload() /> }.into_any(),
            // Gone when the page lands, or it would be pushed down and count as a layout shift.
            None => listing.is_loading_more().then(Loading).into_any(),
        }}
    }
}

/// A tile's place, as the rows change around it.
fn follow(tiles: Memo<Vec<(Image, Rect)>>, (image, first): (Image, Rect)) -> Memo<Rect> {
    Memo::new(move |_| {
        tiles.read().iter().find(|(other, _)| other.id == image.id).map_or(first, |tile| tile.1)
    })
}

/// Returns to where the listing was left, once the grid is tall enough, and from then on notes the position.
fn keep_scroll_position(listing: Listing, scroll: ReadSignal<f64>, width: Memo<u32>) {
    let saved = listing.scroll_position.get_value();
    let is_restored = StoredValue::new(false);
    let has_height = Memo::new(move |_| width.get() > 0);
    Effect::new(move || {
        if has_height.get() {
            request_animation_frame(move || {
                if is_restored.try_set_value(true).is_none() && saved > 0.0 {
                    window().scroll_to_with_x_and_y(0.0, saved);
                }
            });
        }
    });
    Effect::new(move || {
        let position = scroll.get();
        if is_restored.get_value() {
            listing.scroll_position.set_value(position);
        }
    });
}

/// Appears while pictures are selected. The children are the things to do with them.
#[component]
pub fn SelectionBar(listing: Listing, children: ChildrenFn) -> impl IntoView {
    let children = StoredValue::new(children);
    let can_select_more = move || listing.selected_count() < listing.total();
    view! {
        <Show when=move || listing.selected_count() != 0>
            <section class="selection-bar" aria-label="Selection">
                <Button
                    label="Clear selection"
                    icon=Icon::CLOSE
                    look=Look::IconOnly
                    on_press=move || listing.select_none()
                />
                <strong role="status">
                    {move || format!("{} selected", format::grouped(listing.selected_count()))}
                </strong>
                <Show when=can_select_more>
                    <Button
                        label=move || format!("Select all {}", format::grouped(listing.total()))
                        look=Look::Quiet
                        on_press=move || listing.select_all()
                    />
                </Show>
                <div class="actions">{children.read_value()()}</div>
            </section>
        </Show>
    }
}

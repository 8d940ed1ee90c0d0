//! The picture itself, and the ways to its neighbours: arrows, keys and a swipe.

use leptos::{ev::TouchEvent, prelude::*};
use picket_api::library::{Image, Neighbours};
use picket_base_ui::navigation::use_navigator;

use crate::{
    browser::{
        events::{mark_outcome, use_shortcut},
        viewport::window_size,
    },
    client::Search,
    components::{Button, Icon, Look},
    library::{display_url, image_path},
};

pub const PICTURE_ID: &str = "picture";
const SWIPE_PIXELS: i32 = 60;

type Side = fn(Neighbours) -> Option<String>;
const PREVIOUS: Side = |neighbours| neighbours.previous;
const NEXT: Side = |neighbours| neighbours.next;

#[component]
pub fn Stage(image: Image, neighbours: Neighbours, search: Search) -> impl IntoView {
    let navigator = use_navigator();
    let (neighbours, search) = (StoredValue::new(neighbours), StoredValue::new(search));
    let neighbour = move |side: Side| side(neighbours.get_value());
    // With `replace`, Back leads to the gallery however many pictures were leafed through.
    let go = move |side: Side| {
        if let Some(id) = neighbour(side) {
            navigator.replace(&image_path(&id, &search.read_value()));
        }
    };
    use_shortcut("ArrowLeft", move || go(PREVIOUS));
    use_shortcut("ArrowRight", move || go(NEXT));
    let arrow = move |label: &'static str, icon, side| {
        let disabled = neighbour(side).is_none();
        view! { <Button label icon disabled look=Look::IconOnly on_press=move || go(side) /> }
    };

    let touched_at = StoredValue::new(None);
    let on_touchend = move |event: TouchEvent| {
        if let Some(side) = touched_at.get_value().zip(finger(&event)).and_then(|(from, to)| swipe(from, to))
        {
            go(side);
        }
    };
    view! {
        <div
            class="stage"
            on:touchstart=move |event| touched_at.set_value(finger(&event))
            on:touchend=on_touchend
        >
            // Keyed, because a reused element would show the last picture until this one loads.
            <For each=move || [image.clone()] key=|image| image.id.clone() children=picture />
            {arrow("Previous picture", Icon::PREVIOUS, PREVIOUS)}
            {arrow("Next picture", Icon::NEXT, NEXT)}
        </div>
    }
}

fn picture(image: Image) -> impl IntoView {
    let ((width, height), density) = (window_size(), window().device_pixel_ratio());
    view! {
        <img
            id=PICTURE_ID
            src=display_url(&image, (width * density, height * density))
            alt=image.filename
            width=image.width
            height=image.height
            style=("--pixels", image.width.to_string())
            style=("--ratio", format!("({} / {})", image.width, image.height))
            style=("--preview", format!("url(\"{}\")", image.thumbnail_url))
            on:load=mark_outcome on:error=mark_outcome
        />
    }
}

/// Where a lone finger is. Two are a pinch, and one on a zoomed page is looking around.
fn finger(event: &TouchEvent) -> Option<(i32, i32)> {
    let is_zoomed = window().visual_viewport().is_some_and(|viewport| viewport.scale() > 1.01);
    let touch = event.changed_touches().get(0).filter(|_| event.touches().length() <= 1 && !is_zoomed)?;
    Some((touch.client_x(), touch.client_y()))
}

fn swipe(from: (i32, i32), to: (i32, i32)) -> Option<Side> {
    let (across, down) = (to.0 - from.0, to.1 - from.1);
    (across.abs() > SWIPE_PIXELS.max(2 * down.abs())).then_some(if across > 0 { PREVIOUS } else { NEXT })
}

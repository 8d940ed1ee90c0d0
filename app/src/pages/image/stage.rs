//! The stage, which is the part of the viewer that shows the picture and preloads its neighbours.

use leptos::{
    ev::{MouseEvent, PointerEvent, WheelEvent},
    prelude::*,
};
use picket_api::library::Image;
use picket_base_ui::reactive::{effect, live_text, memo};
use web_sys::Element;

use super::{
    gestures::{Gesture, Pointers},
    input::{MIDDLE, ViewerInput},
    state::ViewerState,
    zoom::{Point, Zoom},
};
use crate::{
    browser::{
        elements::{find, mark_image_state},
        viewport::window_size,
    },
    components::{Button, Icon, Look},
    library::{display_url, use_library},
};

#[component]
pub fn Stage(state: ViewerState, image: Memo<Image>, #[prop(into)] on_tap: Callback<()>) -> impl IntoView {
    let (zoom, swipe, pointers) =
        (RwSignal::new(Zoom::NONE), RwSignal::new(MIDDLE), StoredValue::new(Pointers::default()));
    let input = ViewerInput { state, image, zoom, swipe };
    effect(move || {
        state.id.track();
        zoom.set(Zoom::NONE);
    });
    input.use_keys();
    let on_pointer = move |event: PointerEvent| {
        let (id, at) = (event.pointer_id(), from_the_middle(&event));
        let gesture = match event.type_().as_str() {
            "pointerdown" if event.button() == 0 => {
                _ = event_target::<Element>(&event).set_pointer_capture(id);
                return pointers.write_value().press(id, at);
            }
            "pointerdown" => return,
            "pointermove" => pointers.write_value().slide(id, at),
            ending => pointers.write_value().lift(id, (ending == "pointerup").then(|| event.time_stamp())),
        };
        match gesture {
            Some(Gesture::Tap) if event.pointer_type() != "mouse" => on_tap.run(()),
            Some(gesture) => input.follow(gesture),
            None => {}
        }
    };
    let on_wheel = move |event: WheelEvent| {
        event.prevent_default();
        // A touchpad's pinch comes as small steps with Ctrl, and some wheels count lines.
        let pixels = event.delta_y()
            * if event.delta_mode() != 0 {
                30.0
            } else if event.ctrl_key() {
                5.0
            } else {
                1.0
            };
        let step = 1.0 + pixels.abs().min(200.0) / 400.0;
        input.enlarge(if pixels < 0.0 { step } else { 1.0 / step }, from_the_middle(&event));
    };
    let style = live_text(move || {
        let (Zoom { scale, shift: (x, y) }, (across, down)) = (zoom.get(), swipe.get());
        let [thousandths, x, y, across, down] =
            [scale * 1000.0, x, y, across, down].map(|number| number as i32);
        format!("--scale:calc({thousandths}/1000);--shift:{x}px {y}px;--across:{across}px;--down:{down}px")
    });
    let class = live_text(move || {
        let modifier = if zoom.get().is_enlarged() {
            " enlarged"
        } else if swipe.get() != MIDDLE {
            " pulled"
        } else {
            ""
        };
        format!("stage{modifier}")
    });
    let arrow = move |label: &'static str, icon, side| {
        let disabled = memo(move || state.neighbour(side).is_none());
        view! { <Button label icon disabled look=Look::IconOnly on_press=move || _ = state.step(side) /> }
    };
    let shown = move || {
        let ids = [state.neighbour(-1), Some(image.read().id.clone()), state.neighbour(1)];
        Vec::from_iter(ids.into_iter().flatten().map(|id| (id, false)))
    };
    view! {
        <div
            class=class
            prop:style=style
            on:pointerdown=on_pointer
            on:pointermove=on_pointer
            on:pointerup=on_pointer
            on:pointercancel=on_pointer
            on:wheel=on_wheel
        >
            // Keyed, so that a neighbour that has loaded is the very element that is shown next.
            <For each=shown key=Clone::clone children=move |(id, _)| slide(input, id) />
        </div>
        <div class="arrows controls">{arrow("Previous picture", Icon::PREVIOUS, -1)} {arrow("Next picture", Icon::NEXT, 1)}</div>
    }
}

fn slide(ViewerInput { state, zoom, .. }: ViewerInput, id: String) -> Option<AnyView> {
    let image = untrack(|| use_library().record(&id))?;
    let side = memo(move || {
        match () {
            () if id == *state.id.read() => "current",
            () if state.neighbour(1).as_ref() == Some(&id) => "next",
            () => "previous",
        }
        .to_owned()
    });
    let is_current = move || *side.read() == "current";
    let Image { width, height, thumbnail_url, .. } = &image;
    let style = format!(
        "--pixels:{width};--ratio:({width}/{height});--shown:url(\"{thumbnail_url}\");--placeholder:{}",
        image.placeholder()
    );
    let name = image.filename.clone();
    // The resolution only ever increases. The browser shows the previous image until the next has loaded.
    let sharpness = Memo::new(move |last: Option<&u32>| {
        let wanted = if is_current() { (zoom.get().scale * 2.0) as u32 } else { 2 };
        wanted.max(last.copied().unwrap_or_default())
    });
    let source = memo(move || {
        let ((width, height), density) =
            (window_size(), window().device_pixel_ratio() * f64::from(sharpness.get()) / 2.0);
        display_url(&image, (width * density, height * density))
    });
    let view = view! {
        <div class=live_text(move || side.get()) aria-hidden=live_text(move || (!is_current()).to_string())>
            <img src=live_text(move || source.get()) alt=name prop:style=style draggable="false" on:load=mark_image_state on:error=mark_image_state />
        </div>
    };
    Some(view.into_any())
}

fn from_the_middle(event: &MouseEvent) -> Point {
    let Some(stage) = find(".stage").map(|stage| stage.get_bounding_client_rect()) else { return MIDDLE };
    let (x, y): Point = (event.client_x().into(), event.client_y().into());
    (x - stage.left() - stage.width() / 2.0, y - stage.top() - stage.height() / 2.0)
}

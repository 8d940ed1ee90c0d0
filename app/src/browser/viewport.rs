//! Sizes, the scroll position and full screen.

use leptos::{html::Div, prelude::*};
use picket_base_ui::reactive::memo;
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::ResizeObserver;

/// Returns the window's width and height in CSS pixels.
pub fn window_size() -> (f64, f64) {
    let pixels = |size: Result<wasm_bindgen::JsValue, _>| size.ok().and_then(|size| size.as_f64());
    (pixels(window().inner_width()).unwrap_or_default(), pixels(window().inner_height()).unwrap_or_default())
}

pub fn scroll_position() -> f64 {
    window().scroll_y().unwrap_or_default()
}

pub fn scroll_to(position: f64) {
    window().scroll_to_with_x_and_y(0.0, position);
}

/// Returns whether the browser supports full screen, which some phones do not.
pub fn has_full_screen() -> bool {
    document().fullscreen_enabled()
}

pub fn is_full_screen() -> bool {
    document().fullscreen_element().is_some()
}

/// Enters or leaves full screen. It applies to the whole page, so that dialogs and toasts show too.
pub fn set_full_screen(is_wanted: bool) {
    match (is_wanted, is_full_screen()) {
        (true, false) if has_full_screen() => {
            _ = document().document_element().map(|page| page.request_fullscreen())
        }
        (false, true) => document().exit_fullscreen(),
        _ => {}
    }
}

/// Tracks an element's width, which is zero until the element is mounted.
pub fn use_width(element: NodeRef<Div>) -> Memo<u32> {
    let width = RwSignal::new(0);
    let observer = StoredValue::new_local(None::<ResizeObserver>);
    element.on_load(move |element| {
        let observed = element.clone();
        let measure = move || _ = width.try_set(observed.client_width().unsigned_abs());
        measure();
        let on_resize = Closure::<dyn Fn()>::new(measure).into_js_value();
        observer.set_value(
            ResizeObserver::new(on_resize.unchecked_ref()).ok().inspect(|it| it.observe(&element)),
        );
    });
    on_cleanup(move || _ = observer.try_get_value().flatten().inspect(ResizeObserver::disconnect));
    memo(move || width.get())
}

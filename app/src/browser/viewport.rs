//! Sizes and scroll position, as signals.

use leptos::{ev, html::Div, prelude::*};
use picket_base_ui::events::on_window;
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::ResizeObserver;

/// In CSS pixels.
pub fn window_size() -> (f64, f64) {
    let pixels = |size: Result<wasm_bindgen::JsValue, _>| size.ok().and_then(|size| size.as_f64());
    (pixels(window().inner_width()).unwrap_or_default(), pixels(window().inner_height()).unwrap_or_default())
}

pub fn scroll_position() -> f64 {
    window().scroll_y().unwrap_or_default()
}

pub fn use_scroll_position() -> ReadSignal<f64> {
    let (position, set_position) = signal(scroll_position());
    on_window(ev::scroll, move |_| set_position.set(scroll_position()));
    position
}

/// Zero until the element is on the page.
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
    Memo::new(move |_| width.get())
}

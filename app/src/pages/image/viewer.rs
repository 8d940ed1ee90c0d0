//! The viewer's frame: the picture, controls that fade, and a panel that opens on request.

use gloo_timers::future::TimeoutFuture;
use leptos::{ev, prelude::*};
use picket_api::{auth::Permission, library::Image};
use picket_base_ui::{
    events::on_window,
    reactive::{When, effect, latest, live, live_text, memo},
};

use super::{
    actions::Actions,
    bar::Bar,
    details::Details,
    stage::Stage,
    state::ViewerState,
    tags::{Tags, focus_tags},
    who_sees_it::WhoSeesIt,
};
use crate::{
    browser::{page::is_guest, shortcuts::use_shortcut},
    components::set_title,
};

const MILLISECONDS_TO_FADE: u32 = 3000;

#[component]
pub fn Viewer(state: ViewerState, image: Memo<Image>) -> impl IntoView {
    let (hides_controls, mouse_moved) = (RwSignal::new(false), Trigger::new());
    let can_edit = memo(move || image.read().permissions.contains(&Permission::Edit));
    effect(move || set_title(&image.read().filename));
    // A touch screen has no mouse movement to bring the controls back, so there only a tap or a slideshow hides
    // them.
    let by_mouse = StoredValue::new(false);
    latest(move || {
        mouse_moved.track();
        hides_controls.set(false);
        (state.is_playing.get() || by_mouse.get_value()).then_some(())?;
        Some(Box::pin(async move {
            TimeoutFuture::new(MILLISECONDS_TO_FADE).await;
            hides_controls.set(true);
        }))
    });
    on_window(ev::pointermove, move |event| {
        if event.pointer_type() == "mouse" {
            by_mouse.set_value(true);
            mouse_moved.notify();
        }
    });
    use_shortcut("e", move || {
        if can_edit.get() {
            state.set_panel(true);
            focus_tags();
        }
    });
    let class = live_text(move || {
        format!("viewer{}", if hides_controls.get() && !state.has_panel() { " bare" } else { "" })
    });
    let id = memo(move || image.read().id.clone());
    view! {
        <div class=class>
            <div class="view">
                <Bar state image />
                <Stage state on_tap=move || hides_controls.set(!hides_controls.get()) image />
                <When is=move || !state.has_panel()>
                    <p class="subtitle controls">{live(move || image.read().caption.clone().unwrap_or_default())}</p>
                </When>
            </div>
            <When is=move || state.has_panel()>
                <section class="details" aria-label="About this picture" tabindex="-1">
                    {(!is_guest()).then(|| view! { <Tags state image can_edit /> })}
                    <Details image />
                    {live(move || {
                        let _dependencies = (id.track(), can_edit.track());
                        untrack(|| view! { <Actions image /> })
                    })}
                    <When is=can_edit><WhoSeesIt id /></When>
                </section>
            </When>
        </div>
    }
}

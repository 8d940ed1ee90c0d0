//! The scrubber at the timeline's edge, which jumps to a month. It is a range input, with a step for each month that
//! has pictures.

use gloo_timers::future::TimeoutFuture;
use leptos::{
    ev::{Event, KeyboardEvent, PointerEvent},
    prelude::*,
};
use picket_api::{library::Sort, timeline::Date};
use picket_base_ui::reactive::{When, effect, latest, live, live_text};
use web_sys::{Element, HtmlInputElement};

use crate::{
    browser::focus::drop_focus,
    client::use_client,
    library::{Listing, use_library},
};

/// The delay before a jump, so that a month which is only dragged past is not fetched.
const PAUSE_MILLISECONDS: u32 = 90;
/// The height of the slider's thumb in pixels, as in `style/scrubber.css`.
const THUMB: f64 = 40.0;
/// The minimum distance between year labels, as a percentage of the slider's length.
const MIN_YEAR_SPACING: usize = 6;

#[component]
pub fn Scrubber(listing: Listing) -> impl IntoView {
    let (client, library, months) = (use_client(), use_library(), RwSignal::new(Vec::<String>::new()));
    latest(move || {
        let (search, _) = (listing.search()?, library.revision());
        Some(Box::pin(async move {
            // An error is ignored, because the pictures can still be scrolled without the scrubber.
            let mut all =
                Vec::from_iter(client.timeline(&search.query).await.into_iter().flatten().map(|it| it.month));
            if search.sort == Sort::TakenOldest {
                all.reverse();
            }
            months.try_set(all);
        }))
    });
    view! { <When is=move || months.read().len().gt(&1)><Slider listing months /></When> }
}

#[component]
fn Slider(listing: Listing, months: RwSignal<Vec<String>>) -> impl IntoView {
    let (step, wanted) = (RwSignal::new(0_u32), RwSignal::new(String::new()));
    let month =
        move || months.read().get(step.get() as usize).map(|month| Date::read(month)).unwrap_or_default();
    // The slider follows the scroll position, once any jump has finished.
    effect(move || {
        let (images, in_view) = (listing.images.read(), listing.in_view.get());
        let shown = images.get(in_view).unwrap_or_default();
        // The last months cannot be scrolled to the top.
        let is_chosen_shown = || {
            shown
                .iter()
                .any(|image| image.id == *listing.current.read() && image.day().month() == untrack(month))
        };
        if let Some(first) =
            shown.first().filter(|_| wanted.read().is_empty() && !listing.is_loading() && !is_chosen_shown())
        {
            let place = months.read().iter().position(|month| Date::read(month) == first.day().month());
            place.inspect(|place| step.set(*place as u32));
        }
    });
    latest(move || {
        let month = Some(wanted.get()).filter(|month| !month.is_empty())?;
        Some(Box::pin(async move {
            TimeoutFuture::new(PAUSE_MILLISECONDS).await;
            untrack(|| listing.jump_to(&month));
            wanted.set(String::new());
        }))
    });
    let last = move || months.read().len().saturating_sub(1).max(1);
    let go_to = move |new: u32| {
        step.set(new.min(last() as u32));
        wanted.set(months.read().get(step.get() as usize).cloned().unwrap_or_default());
    };
    let on_input =
        move |event: Event| go_to(event_target::<HtmlInputElement>(&event).value_as_number() as u32);
    // Browsers track a finger only along a slider's original axis, and this one is rotated.
    let on_pointermove = move |event: PointerEvent| {
        if event.pointer_type() == "touch" {
            let track = event_target::<Element>(&event).get_bounding_client_rect();
            let part = (f64::from(event.client_y()) - track.top() - THUMB / 2.0) / (track.height() - THUMB);
            go_to((part * last() as f64).round() as u32);
        }
    };
    // By default, Up would move towards the slider's end, which is down the page.
    let on_keydown = move |event: KeyboardEvent| {
        let by = match event.key().as_str() {
            "ArrowUp" => -1,
            "ArrowDown" => 1,
            "PageUp" => -12,
            "PageDown" => 12,
            _ => return,
        };
        event.prevent_default();
        go_to(step.get().saturating_add_signed(by));
    };
    view! {
        <div class="scrubber" prop:style=live_text(move || format!("--at:calc({}/{})", step.get(), last()))>
            <input
                type="range"
                aria-label="Month"
                aria-orientation="vertical"
                aria-valuetext=live_text(move || month().in_words())
                max=live_text(move || last().to_string())
                prop:value=live_text(move || step.get().min(last() as u32).to_string())
                on:input=on_input
                on:keydown=on_keydown
                on:pointermove=on_pointermove
                // Drop the focus, so that the page's shortcuts work again.
                on:pointerup=|_| drop_focus()
            />
            <div class="years" aria-hidden="true">
                {live(move || years(&months.read()))}
                <span class="bubble">{live(move || month().in_words())}</span>
            </div>
        </div>
    }
}

/// Renders a label at each year's first step, skipping those that would overlap.
fn years(months: &[String]) -> Vec<AnyView> {
    let (mut labels, mut last_year, mut free_from) = (Vec::new(), 0, 0);
    for (step, month) in months.iter().enumerate() {
        let (year, last) = (Date::read(month).year(), (months.len() - 1).max(1));
        if std::mem::replace(&mut last_year, year) != year && step * 100 / last >= free_from {
            free_from = step * 100 / last + MIN_YEAR_SPACING;
            labels.push(
                view! { <span prop:style=format!("--at:calc({step}/{last})")>{year.to_string()}</span> }
                    .into_any(),
            );
        }
    }
    labels
}

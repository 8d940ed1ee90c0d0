//! The queue as a whole: how far it is, and a bounded list of its files.

use leptos::prelude::*;

use super::row::Row;
use crate::{
    components::{Button, LinkButton, Look},
    format,
    library::{Job, Status, use_library},
};

/// A batch may hold thousands of files, and nobody reads that many rows.
const MOST_ROWS: usize = 60;

type Filter = fn(&Status) -> bool;
const IS_DONE: Filter = |status| matches!(status, Status::Done { .. });

#[component]
pub fn Queue(tags: Signal<String>) -> impl IntoView {
    let uploads = use_library().uploads;
    let rows = Memo::new(move |_| rows_to_show(&uploads.jobs.read()));
    let count = move |filter: Filter| Memo::new(move |_| uploads.count(filter));
    let (under_way, retryable, done) =
        (count(Status::is_under_way), count(Status::can_retry), count(IS_DONE));
    let (all, started) =
        (count(|_| true), count(|status| !matches!(status, Status::Chosen | Status::Skipped)));
    let not_shown = move || all.get().checked_sub(MOST_ROWS).filter(|&more| more > 0);
    view! {
        <section class="queue" aria-label="Upload queue">
            <div class="queue-head">
                <Summary />
                <Show when=move || under_way.get() != 0>
                    <Button label="Cancel all" look=Look::Quiet on_press=move || uploads.cancel(None) />
                </Show>
                <Show when=move || retryable.get() != 0>
                    <Button
                        label="Retry all"
                        look=Look::Quiet
                        on_press=move || uploads.retry(None, &tags.get())
                    />
                </Show>
                <Show when=move || under_way.get() == 0>
                    <Button label="Clear list" look=Look::Quiet on_press=move || uploads.remove(|_| true) />
                    {move || (done.get() > 0).then(|| view! {
                        <LinkButton label="See the gallery" to="/" />
                    })}
                </Show>
            </div>
            <Show when=move || under_way.get() != 0>
                <progress
                    aria-label="Whole batch"
                    max=move || started.get()
                    value=move || started.get() - under_way.get()
                />
            </Show>
            <ul>
                <For each=move || rows.get() key=|id| *id let:id><Row id tags /></For>
            </ul>
            {move || not_shown().map(|more| view! {
                <p class="hint">"And " {format::count(more as u64, "more file")} "."</p>
            })}
        </section>
    }
}

#[component]
fn Summary() -> impl IntoView {
    const PARTS: [(Filter, &str); 7] = [
        (|status| matches!(status, Status::Done { duplicate: false, .. }), "uploaded"),
        (|status| matches!(status, Status::Done { duplicate: true, .. }), "already there"),
        (|status| matches!(status, Status::Failed { .. }), "failed"),
        (|status| *status == Status::Cancelled, "cancelled"),
        (Status::is_under_way, "to go"),
        (|status| *status == Status::Chosen, "ready"),
        (|status| *status == Status::Skipped, "skipped"),
    ];
    let uploads = use_library().uploads;
    let summary = Memo::new(move |_| {
        let counts = PARTS.iter().map(|(filter, words)| (uploads.count(*filter) as u64, words));
        let parts = counts
            .filter(|(count, _)| *count > 0)
            .map(|(count, words)| format!("{} {words}", format::grouped(count)));
        parts.collect::<Vec<_>>().join(", ")
    });
    view! { <strong role="status">{move || summary.get()}</strong> }
}

/// In the order they were chosen. When there are too many, those that most need a look.
fn rows_to_show(jobs: &[Job]) -> Vec<u32> {
    let urgency = |status: &Status| match status {
        Status::Sending { .. } => 0,
        Status::Failed { .. } => 1,
        Status::Chosen | Status::Waiting | Status::Cancelled => 2,
        Status::Done { warnings, .. } if !warnings.is_empty() => 2,
        Status::Done { duplicate: true, .. } | Status::Skipped => 3,
        Status::Done { duplicate: false, .. } => 4,
    };
    let by_urgency = (0..=4).flat_map(|level| jobs.iter().filter(move |job| urgency(&job.status) == level));
    let mut ids: Vec<_> = by_urgency.map(|job| job.id).take(MOST_ROWS).collect();
    ids.sort_unstable();
    ids
}

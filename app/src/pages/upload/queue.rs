//! Shows the upload queue: its overall progress, and a limited list of its files.

use leptos::prelude::*;
use picket_api::folders::Reason;
use picket_base_ui::reactive::{When, live, memo};

use super::row::Row;
use crate::{
    browser::page::is_guest,
    components::{Button, LinkButton, Look},
    format,
    library::{Job, Status, use_library},
};

/// A batch may hold thousands of files, and nobody reads that many rows.
const MAX_ROWS: usize = 60;

type Filter = fn(&Status) -> bool;

#[component]
pub fn Queue(tags: Signal<String>) -> impl IntoView {
    let uploads = use_library().uploads;
    let rows = memo(move || rows_to_show(&uploads.jobs.read()));
    let count = move |filter: Filter| memo(move || uploads.count(filter));
    let (under_way, retryable, done) =
        (count(Status::is_under_way), count(Status::can_retry), count(Status::is_done));
    let (all, started) = (
        count(|_| true),
        count(|status| !matches!(status, Status::Chosen | Status::Skipped | Status::Unpaired)),
    );
    let not_shown = move || all.get().checked_sub(MAX_ROWS).filter(|&more| more > 0);
    view! {
        <section class="queue" aria-label="Upload queue">
            <div class="queue-head">
                <Summary />
                <When is=move || under_way.get() != 0>
                    <Button label="Cancel all" look=Look::Quiet on_press=move || uploads.cancel(None) />
                </When>
                <When is=move || retryable.get() != 0>
                    <Button
                        label="Retry all"
                        look=Look::Quiet
                        on_press=move || uploads.retry(None, &tags.get())
                    />
                </When>
                <When is=move || under_way.get() == 0>
                    <Button label="Clear list" look=Look::Quiet on_press=move || uploads.remove(|_| true) />
                    {live(move || (done.get() > 0).then(|| view! {
                        <LinkButton label="See the gallery" to=if is_guest() { "/" } else { "/?sort=newest" } />
                    }))}
                </When>
            </div>
            <When is=move || under_way.get() != 0>
                <progress
                    aria-label="Whole batch"
                    max=move || started.get()
                    value=move || started.get() - under_way.get()
                />
            </When>
            <When is=move || uploads.is_offline.get() && under_way.get() != 0>
                <p class="note warning" role="alert">"The server cannot be reached. The uploads go on when it can, so keep this tab open."</p>
            </When>
            <PrivacyNote />
            <ul>
                <For each=move || rows.get() key=|id| *id let:id><Row id tags /></For>
            </ul>
            {live(move || not_shown().map(|more| view! {
                <p class="hint">"And " {format::count(more as u64, "more file")} "."</p>
            }))}
        </section>
    }
}

#[component]
fn Summary() -> impl IntoView {
    const PARTS: [(Filter, &str); 7] = [
        (|status| matches!(status, Status::Done { duplicate: false, .. }), "uploaded"),
        (|status| matches!(status, Status::Done { duplicate: true, .. }), "already there"),
        (Status::has_failed, "failed"),
        (|status| *status == Status::Cancelled, "cancelled"),
        (Status::is_under_way, "to go"),
        (|status| *status == Status::Chosen, "ready"),
        (|status| matches!(status, Status::Skipped | Status::Unpaired), "skipped"),
    ];
    let uploads = use_library().uploads;
    let summary = memo(move || {
        if uploads.is_pairing.get() {
            return "Reading the files…".to_owned();
        }
        let counts = PARTS.iter().map(|(filter, message)| (uploads.count(*filter) as u64, message));
        let parts = counts
            .filter(|(count, _)| *count > 0)
            .map(|(count, message)| format!("{} {message}", format::grouped(count)));
        parts.collect::<Vec<_>>().join(", ")
    });
    view! { <strong role="status">{live(move || summary.get())}</strong> }
}

/// How many pictures an export makes private, and why. It shows before Upload is pressed.
#[component]
fn PrivacyNote() -> impl IntoView {
    let uploads = use_library().uploads;
    let message = memo(move || {
        let (jobs, mut sentences) = (uploads.jobs.read(), Vec::new());
        for reason in Reason::ALL {
            let is_counted = |job: &&Job| job.private() == Some(reason) && job.status != Status::Skipped;
            if let count @ 1.. = jobs.iter().filter(is_counted).count() {
                let (pictures, verb) =
                    (format::count(count as u64, "picture"), if count == 1 { "is" } else { "are" });
                sentences.push(format!("{pictures} {verb} private because {}.", reason.in_words(count)));
                if reason == Reason::MissingSidecar {
                    sentences.push("Add all parts of the export before you upload.".to_owned());
                }
            }
        }
        if let count @ 1.. = jobs.iter().filter(|job| job.status == Status::Unpaired).count() {
            let sidecars = format::count(count as u64, "sidecar");
            sentences.push(format!("{sidecars} that may hide a picture could not be paired."));
        }
        sentences.join(" ")
    });
    // A guest's pictures get the link's tags and no others.
    view! {
        <When is=move || !is_guest() && !message.read().is_empty()>
            <p class="note" aria-live="polite">{live(move || message.get())}</p>
        </When>
    }
}

/// Returns the ids of the rows to show: failures first, and then in the order they were chosen. If there are too
/// many, it keeps those that most need attention.
fn rows_to_show(jobs: &[Job]) -> Vec<u32> {
    let urgency = |status: &Status| match status {
        Status::Sending { .. } => 0,
        Status::Failed { .. } | Status::Unpaired => 1,
        Status::Chosen | Status::Waiting | Status::Cancelled => 2,
        Status::Done { warnings, .. } if !warnings.is_empty() => 2,
        Status::Done { duplicate: true, .. } | Status::Skipped => 3,
        Status::Done { duplicate: false, .. } => 4,
    };
    let by_urgency = (0..=4).flat_map(|level| jobs.iter().filter(move |job| urgency(&job.status) == level));
    let shown = Vec::from_iter(by_urgency.map(|job| job.id).take(MAX_ROWS));
    let those = |failed| jobs.iter().filter(move |job| job.status.has_failed() == failed).map(|job| job.id);
    those(true).chain(those(false)).filter(|id| shown.contains(id)).collect()
}

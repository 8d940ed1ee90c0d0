//! The row for one file in the upload queue.

use leptos::prelude::*;
use picket_api::folders::{Reason, UNPAIRED_WARNING};
use picket_base_ui::{
    navigation::href,
    reactive::{When, live, memo},
};
use web_sys::{File, Url};

use crate::{
    browser::{elements::mark_image_state, page::is_guest},
    client::Search,
    components::{Button, Icon, Look},
    format,
    library::{Status, image_path, use_library},
};

#[component]
pub fn Row(id: u32, tags: Signal<String>) -> impl IntoView {
    let uploads = use_library().uploads;
    let file = untrack(|| uploads.with_job(id, |job| job.request.file.clone()))?;
    // A sidecar may be picked later.
    let beside = memo(move || {
        uploads
            .with_job(id, |job| {
                String::from_iter(job.sidecar_names.iter().flat_map(|name| [", with ", name]))
            })
            .unwrap_or_default()
    });
    let privacy = memo(move || {
        // A guest's pictures get the link's tags and no others.
        // Once a picture is uploaded, the server's own warning names the export's mark.
        let reason = uploads
            .with_job(id, |job| {
                job.private().filter(|reason| *reason != Reason::Marked || !job.status.is_done())
            })
            .flatten()
            .filter(|_| !is_guest());
        reason.map(|reason| format!("Private because {}.", reason.in_words(1))).unwrap_or_default()
    });
    let status = memo(move || uploads.with_job(id, |job| job.status.clone()).unwrap_or(Status::Cancelled));
    let (name, size) = (StoredValue::new(file.name()), format::bytes(file.size() as u64));
    let button = move |verb: &str, icon, on_press: Callback<()>| {
        view! { <Button label=format!("{verb} {}", name.read_value()) icon look=Look::IconOnly on_press /> }
    };
    Some(view! {
        <li class="job">
            {preview(&file)}
            <div class="job-text">
                <span class="name">{name.get_value()}</span>
                {live(move || describe(status.get(), &(size.clone() + &beside.read())))}
                <When is=move || !privacy.read().is_empty()>
                    <span class="hint warnings">{live(move || privacy.get())}</span>
                </When>
            </div>
            <When is=move || status.read().can_retry()>
                {button("Retry", Icon::RETRY, (move || uploads.retry(Some(id), &tags.get())).into())}
            </When>
            <When is=move || status.read().is_under_way()>
                {button("Cancel", Icon::CLOSE, (move || uploads.cancel(Some(id))).into())}
            </When>
            <When is=move || status.get() == Status::Chosen>
                {button("Remove", Icon::CLOSE, (move || uploads.remove(|job| job.id == id)).into())}
            </When>
        </li>
    })
}

fn describe(status: Status, size: &str) -> AnyView {
    let plain = |message: String| view! { <span class="hint">{message}</span> }.into_any();
    match status {
        Status::Chosen => plain(size.into()),
        Status::Skipped => plain("Skipped: not a picture".into()),
        Status::Unpaired => view! { <span class="hint warnings">{UNPAIRED_WARNING}</span> }.into_any(),
        Status::Waiting => plain("Waiting".into()),
        Status::Cancelled => plain("Cancelled".into()),
        Status::Sending { percent } => {
            view! { <progress aria-label="Sent" max="100" value=percent /> }.into_any()
        }
        Status::Failed { reason, .. } => view! { <span class="failure">{reason}</span> }.into_any(),
        // A guest may not be shown what they sent.
        Status::Done { .. } if is_guest() => plain("Sent".into()),
        Status::Done { id, duplicate, warnings, .. } => view! {
            <a href=href(&image_path(&id, &Search::default()))>
                {Icon::CHECK.view()}
                {if duplicate { "Already in the library" } else { "Uploaded" }}
            </a>
            <span class="hint warnings">{warnings.join("\n")}</span>
        }
        .into_any(),
    }
}

/// Shows a preview of the local file. If the browser cannot decode it, the icon behind it shows.
fn preview(file: &File) -> impl IntoView + use<> {
    let url = Url::create_object_url_with_blob(file).unwrap_or_default();
    let source = url.clone();
    on_cleanup(move || _ = Url::revoke_object_url(&url));
    view! {
        <div class="preview">
            {Icon::PICTURE.view()}
            <img
                loading="lazy"
                decoding="async"
                alt=""
                src=source
                on:load=mark_image_state
                on:error=mark_image_state
            />
        </div>
    }
}

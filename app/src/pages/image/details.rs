//! A picture's caption, date, camera and size, and the dialog that corrects the first two.

use leptos::prelude::*;
use picket_api::{
    auth::Permission,
    library::{Camera, DetailsChange, Image},
};

use crate::{
    client::{ApiResult, use_client},
    components::{Button, CaptionField, Dialog, Field, Form, Icon, Look, Submission},
    format,
    library::use_library,
};

#[component]
pub fn Details(image: Image) -> impl IntoView {
    let can_edit = image.permissions.contains(&Permission::Edit);
    let (image, open) = (RwSignal::new(image), RwSignal::new(false));
    let row = |(name, value): (&'static str, String)| view! { <dt>{name}</dt> <dd>{value}</dd> };
    view! {
        <section class="picture-facts" aria-label="Details">
            <p class="picture-caption">{move || image.read().caption.clone().unwrap_or_default()}</p>
            <dl class="facts">{move || facts(&image.read()).into_iter().map(row).collect_view()}</dl>
            {can_edit.then(|| view! {
                <Button label="Edit date and caption" icon=Icon::EDIT look=Look::Quiet on_press=move || open.set(true) />
                <Dialog title="Date and caption" open><DetailsForm image open /></Dialog>
            })}
        </section>
    }
}

fn facts(image: &Image) -> Vec<(&'static str, String)> {
    let Camera { make, model, lens, exposure } = image.camera.clone().unwrap_or_default();
    let kind = image.mime_type.trim_start_matches("image/").to_ascii_uppercase();
    let all = [
        ("Taken", image.taken_at.as_deref().map(format::taken_at)),
        ("Camera", format::camera(make, model)),
        ("Lens", lens),
        ("Exposure", exposure),
        ("Added", Some(format::date(image.created_at))),
        ("By", image.uploaded_by.clone()),
        ("Size", Some(format!("{} × {}", image.width, image.height))),
        ("File", Some(format!("{kind}, {}", format::bytes(image.size_bytes)))),
    ];
    all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

#[component]
fn DetailsForm(image: RwSignal<Image>, open: RwSignal<bool>) -> impl IntoView {
    let (client, library, submission) = (use_client(), use_library(), Submission::default());
    let Image { id, taken_at, caption, .. } = image.get_untracked();
    let (old_date, old_caption) = (taken_at.unwrap_or_default(), caption.unwrap_or_default());
    let (clock, offset) = format::clock_and_offset(&old_date);
    let (old_clock, offset) = (clock.to_owned(), offset.to_owned());
    let (clock, caption) =
        (RwSignal::new(old_clock.clone()), library.draft_over(draft_key(&id), old_caption.clone()));
    // Only what was changed, so that two people's edits do not undo each other.
    let on_submit = move || {
        let with_offset = |clock: String| if clock.is_empty() { clock } else { clock + &offset };
        let change = DetailsChange {
            taken_at: Some(clock.get()).filter(|clock| *clock != old_clock).map(with_offset),
            caption: Some(caption.get()).filter(|caption| *caption != old_caption),
        };
        let id = id.clone();
        submission.run(async move {
            image.try_set(client.change_details(&id, &change).await?);
            library.forget_draft(&draft_key(&id));
            library.mark_changed();
            open.try_set(false);
            ApiResult::Ok(())
        });
    };
    view! {
        <Form submit="Save" on_submit busy=submission.busy error=submission.error>
            <CaptionField value=caption />
            <Field label="Taken" kind="datetime-local" value=clock hint="By the clock of the place where it was taken." />
        </Form>
    }
}

fn draft_key(id: &str) -> String {
    format!("caption of {id}")
}

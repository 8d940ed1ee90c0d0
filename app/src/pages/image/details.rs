//! A picture's caption, date, camera and size, of which an editor can correct the first two in place.

use leptos::prelude::*;
use picket_api::{
    auth::Permission,
    library::{Camera, DetailsChange, Image},
};
use picket_base_ui::reactive::{live, live_text, memo};

use crate::{
    client::{ApiResult, is_conflict},
    components::{CaptionField, Facts, Field, Form, Submission},
    format,
    library::use_library,
};

#[component]
pub fn Details(image: Memo<Image>) -> impl IntoView {
    // Ignore changes of tags, because a redraw would take the focus from these fields.
    let image = memo(move || Image { tags: Vec::new(), colours: Vec::new(), version: None, ..image.get() });
    let content = move || {
        let image = image.get();
        let (can_edit, mut rows) = (image.permissions.contains(&Permission::Edit), facts(&image));
        rows.retain(|(name, _)| !can_edit || *name != "Taken");
        let head = match can_edit {
            true => untrack(|| view! { <DetailsForm image /> }.into_any()),
            false => view! { <p class="picture-caption">{image.caption.unwrap_or_default()}</p> }.into_any(),
        };
        view! { {head} <Facts rows /> }
    };
    view! { <section class="picture-facts" aria-label="Details">{live(content)}</section> }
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
fn DetailsForm(image: Image) -> impl IntoView {
    let (library, submission, key) =
        (use_library(), Submission::default(), format!("caption of {}", image.id));
    let (old_clock, offset) = format::clock_and_offset(image.taken_at.as_deref().unwrap_or_default());
    let (old_clock, offset, old_caption) =
        (old_clock.to_owned(), offset.to_owned(), image.caption.clone().unwrap_or_default());
    let (clock, caption) =
        (RwSignal::new(old_clock.clone()), library.drafts.field_over(key.clone(), old_caption.clone()));
    // WebKit shows today's date in an empty field.
    let hint = match old_clock.is_empty() {
        true => "It has no date yet.".into(),
        false => {
            format!("By the clock of the place{}{offset}.", if offset.is_empty() { "" } else { ", UTC" })
        }
    };
    // Send only what was changed, so that two people's edits do not undo each other.
    let change = Signal::derive(move || {
        let with_offset = |clock: String| if clock.is_empty() { clock } else { clock + &offset };
        DetailsChange {
            taken_at: Some(clock.get()).filter(|clock| *clock != old_clock).map(with_offset),
            caption: Some(caption.get()).filter(|caption| *caption != old_caption),
        }
    });
    let is_edited = move || change.get() != DetailsChange::default();
    let on_submit = move || {
        let (image, change, key) = (image.clone(), change.get(), key.clone());
        if is_edited() {
            submission.run(async move {
                match library.change_details(&image, &change).await {
                    // Use a toast, because this form is about to be redrawn and would lose its error.
                    Err(error) if is_conflict(&error) => library.report(&error),
                    outcome => outcome.map(|()| library.drafts.set(&key, None))?,
                }
                ApiResult::Ok(())
            });
        }
    };
    view! {
        <div class=live_text(move || if is_edited() { "in-place edited" } else { "in-place" }.into())>
            <Form submit="Save" on_submit busy=submission.busy error=submission.error>
                <CaptionField value=caption />
                <Field label="Taken" kind="datetime-local" value=clock hint />
            </Form>
        </div>
    }
}

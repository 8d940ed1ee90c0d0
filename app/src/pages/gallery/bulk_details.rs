//! The dialog that corrects the dates or captions of the selected pictures.

use leptos::prelude::*;
use picket_api::library::BulkDetailsChange;
use picket_base_ui::reactive::live;

use crate::{
    client::BulkEdit,
    components::{BulkEditForm, Button, CaptionField, Dialog, Field, Icon, Look, Select},
    format,
    library::{Listing, use_library},
};

const EDIT_KINDS: [(&str, &str); 4] = [
    ("later", "Move the dates later"),
    ("earlier", "Move the dates earlier"),
    ("date", "Give them all one date"),
    ("caption", "Give them all one caption"),
];

#[component]
pub fn EditDetails(listing: Listing) -> impl IntoView {
    let (open, edit_kind) = (RwSignal::new(false), RwSignal::new(EDIT_KINDS[0].0.to_owned()));
    let [days, hours, minutes, clock] = [(); 4].map(|()| RwSignal::new(String::new()));
    let caption = use_library().drafts.field("caption of many".into());
    let change = Signal::derive(move || {
        let mut change = BulkDetailsChange { selection: listing.selection(), ..Default::default() };
        match edit_kind.read().as_str() {
            "caption" => change.caption = Some(caption.get()),
            "date" => {
                change.taken_at =
                    Some(Some(clock.get()).filter(|clock| !clock.is_empty()).ok_or("Choose a date.")?)
            }
            direction => {
                let seconds = in_seconds([days.get(), hours.get(), minutes.get()]);
                let seconds = seconds.ok_or("Type how far off the clock was, in whole numbers.")?;
                change.shift_seconds = Some(if direction == "earlier" { -seconds } else { seconds });
            }
        }
        Ok(BulkEdit::Details(change))
    });
    let fields = move || {
        match edit_kind.read().as_str() {
        "caption" => {
            view! { <CaptionField value=caption autofocus=true /> <p class="hint">"Leave it empty to remove theirs."</p> }
                .into_any()
        }
        "date" => view! { <Field label="Taken" kind="datetime-local" value=clock /> }.into_any(),
        _ => view! {
            <div class="side-by-side">
                <Field label="Days" kind="number" value=days />
                <Field label="Hours" kind="number" value=hours />
                <Field label="Minutes" kind="number" value=minutes />
            </div>
            <p class="hint">"For a camera whose clock was wrong. Pictures with no date stay as they are."</p>
        }
        .into_any(),
    }
    };
    view! {
        <Button label="Edit dates" icon=Icon::EDIT look=Look::Quiet on_press=move || open.set(true) />
        <Dialog title=move || format!("Dates and captions of {}", format::count(listing.selected_count(), "picture")) open>
            <BulkEditForm submit="Apply" change done="Changed" on_done=move || _ = open.try_set(false)>
                <Select label="What to do" options=EDIT_KINDS.into() value=edit_kind />
                {live(fields)}
            </BulkEditForm>
        </Dialog>
    }
}

/// Converts days, hours and minutes to seconds. Returns `None` if the total is zero, or one is not a number.
fn in_seconds(typed: [String; 3]) -> Option<i32> {
    let mut seconds = 0_i32;
    for (text, unit) in typed.iter().zip([86_400, 3600, 60]).filter(|(text, _)| !text.is_empty()) {
        seconds = seconds.checked_add(i32::from(text.parse::<u16>().ok()?).checked_mul(unit)?)?;
    }
    (seconds > 0).then_some(seconds)
}

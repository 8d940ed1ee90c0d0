//! A form that edits many pictures. It says first whose view that changes, and then offers to undo.

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use picket_api::library::Shift;
use picket_base_ui::reactive::{latest, live};

use super::{Form, Icon, Submission};
use crate::{
    client::{ApiResult, BulkEdit, use_client},
    format,
    library::use_library,
};

const TYPING_PAUSE_MILLISECONDS: u32 = 300;

#[component]
pub fn BulkEditForm(
    #[prop(into)] submit: TextProp,
    /// What the fields say, or what they still lack.
    change: Signal<Result<BulkEdit, &'static str>>,
    /// The start of the words for success, which a number of pictures follows.
    done: &'static str,
    #[prop(into)] on_done: Callback<()>,
    children: Children,
) -> impl IntoView {
    let (client, library, submission) = (use_client(), use_library(), Submission::default());
    let (shown, is_held) = (RwSignal::new(Vec::<Shift>::new()), RwSignal::new(false));
    latest(move || {
        shown.set(Vec::new());
        is_held.set(false);
        let change = change.get().ok()?;
        Some(Box::pin(async move {
            TimeoutFuture::new(TYPING_PAUSE_MILLISECONDS).await;
            // A refusal is for when the form is sent, not for each half-typed tag.
            if let Ok(effect) = client.preview(&change).await {
                shown.try_set(effect.shifts);
            }
        }))
    });
    let on_submit = move || {
        let (change, seen) = match change.get() {
            Ok(change) => (change, shown.get()),
            Err(lack) => return submission.error.set(Some(lack.into())),
        };
        submission.run(async move {
            // Enter can be quicker than the preview, and the library may have changed since.
            let shifts = client.preview(&change).await?.shifts;
            if !shifts.is_empty() && shifts != seen {
                shown.try_set(shifts);
                is_held.try_set(true);
                return ApiResult::Ok(());
            }
            library.edit_many(&change, done).await?;
            on_done.try_run(());
            Ok(())
        });
    };
    let warning = move || {
        let lines = shown.read().iter().map(|shift| view! { <li>{in_words(shift)}</li> }).collect_view();
        (!shown.read().is_empty()).then(|| view! {
            <div class="note warning">
                {Icon::ALERT.view()}
                <div>
                    <strong>"This changes who sees what"</strong>
                    <ul>{lines}</ul>
                    {is_held.get().then(|| view! { <p>"Nothing is changed yet. Press again to go ahead."</p> })}
                </div>
            </div>
        })
    };
    view! {
        <Form submit on_submit busy=submission.busy error=submission.error>
            {children()}
            <div class="forecast" role="status">{live(warning)}</div>
        </Form>
    }
}

fn in_words(Shift { role, people, gained, lost }: &Shift) -> String {
    let who = match role {
        None => "Visitors".to_owned(),
        Some(role) => format!("The role {role} ({})", format::people(people.unwrap_or_default())),
    };
    format!("{who} will {}.", format::gain_and_loss(*gained, *lost))
}

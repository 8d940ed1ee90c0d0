//! A form that edits many pictures. It first previews how the edit changes who sees what, and afterwards offers an
//! undo.

use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use picket_api::library::{LinkCounts, LinkShift, Shift, TagEffect};
use picket_base_ui::{
    components::{Form, Icon, Submission},
    reactive::{latest, live},
};

use crate::{
    client::{ApiResult, BulkEdit, is_conflict, use_client},
    format,
    library::use_library,
};

const TYPING_PAUSE_MILLISECONDS: u32 = 300;
const MAX_NAMED_LINKS: usize = 5;

#[component]
pub fn BulkEditForm(
    #[prop(into)] submit: TextProp,
    /// The edit that the fields describe, or a message about what is missing.
    change: Signal<Result<BulkEdit, &'static str>>,
    /// The start of the success message, to which the number of pictures is appended.
    done: &'static str,
    #[prop(into)] on_done: Callback<()>,
    children: Children,
) -> impl IntoView {
    let (client, library, submission) = (use_client(), use_library(), Submission::default());
    let (shown, not_saved_note) = (RwSignal::new(None::<TagEffect>), RwSignal::new(None::<&str>));
    latest(move || {
        shown.set(None);
        not_saved_note.set(None);
        let change = change.get().ok()?;
        Some(Box::pin(async move {
            TimeoutFuture::new(TYPING_PAUSE_MILLISECONDS).await;
            // Errors are shown when the form is submitted, not for each half-typed tag.
            shown.try_set(client.preview(&change).await.ok());
        }))
    });
    let on_submit = move || {
        let (change, seen) = match change.get() {
            Ok(change) => (change, shown.get().map(|effect| effect.version)),
            Err(problem) => return submission.error.set(Some(problem.into())),
        };
        submission.run(async move {
            // Enter can be quicker than the preview, and the library may have changed since.
            let effect = client.preview(&change).await?;
            if effect.changes_views() && seen.as_ref() != Some(&effect.version) {
                shown.try_set(Some(effect));
                not_saved_note.try_set(Some(match seen {
                    None => "Nothing is changed yet. Press again to go ahead.",
                    Some(_) => {
                        "Pictures, roles or links have changed since you looked, so nothing was saved. \
                         Press again to go ahead."
                    }
                }));
                return ApiResult::Ok(());
            }
            let outcome = library.edit_many(&change, &effect.version, done).await;
            if outcome.as_ref().is_err_and(is_conflict) {
                shown.try_set(client.preview(&change).await.ok());
            }
            outcome.map(|()| _ = on_done.try_run(()))
        });
    };
    let warning = move || {
        let effect = shown.get()?;
        let (lines, is_warning) = (in_words(&effect), effect.changes_views());
        (!lines.is_empty()).then(|| view! {
            <div class="note" class:warning=is_warning>
                {if is_warning { Icon::ALERT } else { Icon::LINK }.view()}
                <div>
                    <strong>{if is_warning { "This changes who sees what" } else { "Share links keep their pictures" }}</strong>
                    <ul>{lines.into_iter().map(|line| view! { <li>{line}</li> }).collect_view()}</ul>
                    {not_saved_note.get().map(|message| view! { <p>{message}</p> })}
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

fn in_words(effect: &TagEffect) -> Vec<String> {
    let (named, unnamed) = effect.links.split_at(effect.links.len().min(MAX_NAMED_LINKS));
    let LinkCounts { mut gaining, mut losing, mut following } = effect.other_links;
    for link in unnamed {
        gaining += u64::from(link.gained > 0);
        losing += u64::from(link.lost > 0);
        following += u64::from(link.follows);
    }
    let noun = if named.is_empty() { "share link" } else { "other share link" };
    let counted = [(gaining, "gain pictures"), (losing, "lose pictures"), (following, "follow the new name")];
    let counted = counted.into_iter().filter(|(links, _)| *links > 0);
    let counted = counted.map(|(links, what)| format!("{} will {what}.", format::count(links, noun)));
    effect.shifts.iter().map(role_in_words).chain(named.iter().map(link_in_words)).chain(counted).collect()
}

fn link_in_words(LinkShift { title, q, gained, lost, follows, .. }: &LinkShift) -> String {
    let moves = (gained + lost > 0).then(|| format::gain_and_loss(*gained, *lost));
    let what = Vec::from_iter(follows.then(|| "follow the new name".to_owned()).into_iter().chain(moves));
    format!("The link “{}” will {}.", format::link_name(title.as_deref(), q.as_deref()), what.join(" and "))
}

fn role_in_words(Shift { role, people, gained, lost }: &Shift) -> String {
    let who = match role {
        None => "Visitors".to_owned(),
        Some(role) => format!("The role {role} ({})", format::people(people.unwrap_or_default())),
    };
    format!("{who} will {}.", format::gain_and_loss(*gained, *lost))
}

//! The parts of a settings page: a list row, a button that opens a form, the form, and the permission checkboxes.

use futures::{FutureExt, TryFutureExt};
use leptos::prelude::*;
use picket_base_ui::{
    components::{Button, Choices, Dialog, Form, Look, Submission},
    reactive::{Reloading, Task, effect},
};

use super::changes::{Outcome, use_changes};
use crate::{
    client::{ApiResult, Client, use_client},
    context::use_auth,
};

pub type Change = Callback<Client, Task<ApiResult<Outcome>>>;

/// Creates the action of a [`ChangeForm`]. Read the form's signals in `begin` itself, because they may be disposed
/// by the time its future resumes.
pub fn change(begin: impl Fn(Client) -> Task<ApiResult<Outcome>> + Send + Sync + 'static) -> Change {
    Callback::new(begin)
}

/// Makes a call end with a toast that says `message`.
pub fn done(call: Task<ApiResult<()>>, message: &'static str) -> Task<ApiResult<Outcome>> {
    call.map_ok(move |()| Outcome::Done(message)).boxed_local()
}

/// A row of a list. The children are its buttons.
#[component]
pub fn Entry(
    title: String,
    /// Short details to show under the title. Empty ones are left out.
    notes: Vec<String>,
    #[prop(optional)] badges: Vec<&'static str>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let notes: Vec<_> = notes.into_iter().filter(|note| !note.is_empty()).collect();
    let badge = |message| view! { " " <span class="badge">{message}</span> };
    view! {
        <li class="entry">
            <div>
                <strong>{title}</strong>
                {badges.into_iter().map(badge).collect_view()}
                <p class="hint">{notes.join(" · ")}</p>
            </div>
            {children.map(|children| view! { <div class="actions">{children()}</div> })}
        </li>
    }
}

/// Opens its children in a dialog, which closes when a change has been made.
#[component]
pub fn FormButton(
    label: &'static str,
    /// The name of the thing to be changed.
    #[prop(optional, into)]
    about: Option<String>,
    #[prop(optional)] look: Look,
    children: ChildrenFn,
) -> impl IntoView {
    let (changes, open) = (use_changes(), RwSignal::new(false));
    effect(move || {
        changes.count.track();
        open.set(false);
    });
    let title = about.as_ref().map_or(label.to_owned(), |about| format!("{label}: {about}"));
    view! {
        <Button label look nostrip:about=about waits_for=Reloading::here() on_press=move || open.set(true) />
        <Dialog title open children />
    }
}

#[component]
pub fn ChangeForm(
    submit: &'static str,
    change: Change,
    #[prop(optional)] is_dangerous: bool,
    children: Children,
) -> impl IntoView {
    let (client, changes, submission) = (use_client(), use_changes(), Submission::default());
    let on_submit = move || {
        let work = change.run(client);
        submission.run(work.map(move |outcome| outcome.map(|outcome| changes.announce(outcome))));
    };
    view! { <Form submit on_submit is_dangerous busy=submission.busy error=submission.error children /> }
}

/// Shows a checkbox for each permission, with its description.
#[component]
pub fn PermissionChoice(names: Vec<String>, chosen: RwSignal<Vec<String>>) -> impl IntoView {
    let descriptions = use_auth().app().permission_words.clone();
    let explained = |name: String| {
        let meaning =
            descriptions.iter().find(|(known, _)| *known == name).map_or("", |(_, meaning)| meaning);
        (name, meaning.to_owned())
    };
    view! { <Choices legend="Permissions" options=names.into_iter().map(explained).collect() chosen /> }
}

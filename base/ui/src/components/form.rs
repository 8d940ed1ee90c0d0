//! A form with its busy state, its error, and the notice of a conflicting save.

use std::fmt::Display;

use leptos::{html, prelude::*, task::spawn_local};

use super::{button::Look, icon::Icon};
use crate::reactive::{Task, live};

/// An error from a call, which displays as a message for the user.
pub trait Failure: Display + 'static {
    /// Returns whether something else already shows this error, as the banner does for an expired session.
    fn is_announced_elsewhere(&self) -> bool;
}

/// The state of a form's submission: whether it is in progress, and its last error.
#[derive(Clone, Copy, Default)]
pub struct Submission {
    pub busy: RwSignal<bool>,
    pub error: RwSignal<Option<String>>,
}

impl Submission {
    /// Runs `work`, and records its outcome. Read signals before `work` and not inside it, because the page may be
    /// gone by the time it resumes.
    pub fn run<E: Failure>(self, work: impl Future<Output = Result<(), E>> + 'static) {
        self.run_boxed(Box::pin(work));
    }

    fn run_boxed<E: Failure>(self, work: Task<Result<(), E>>) {
        self.busy.set(true);
        self.error.set(None);
        spawn_local(async move {
            let error = work.await.err().filter(|error| !error.is_announced_elsewhere());
            self.error.try_set(error.map(|error| error.to_string()));
            self.busy.try_set(false);
        });
    }
}

#[component]
pub fn Form(
    /// The label of the submit button.
    #[prop(into)]
    submit: TextProp,
    #[prop(into)] on_submit: Callback<()>,
    #[prop(into)] busy: Signal<bool>,
    #[prop(into)] error: Signal<Option<String>>,
    /// Styles the button as a warning, for an action that cannot be undone.
    #[prop(optional)]
    is_dangerous: bool,
    children: Children,
) -> impl IntoView {
    let on_submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        if !busy.get() {
            on_submit.run(());
        }
    };
    // The button is not `disabled`, because that would drop the keyboard focus.
    let is_busy = move || busy.get().then_some("true");
    let class = if is_dangerous { Look::Danger } else { Look::Primary }.class();
    view! {
        <form class="form" method="post" on:submit=on_submit>
            {children()}
            <Alert message=error />
            <button type="submit" class=class aria-busy=is_busy aria-disabled=is_busy>
                {live(move || busy.get().then(|| view! { <span class="spinner"></span> }))}
                {live(move || submit.get().to_string())}
            </button>
        </form>
    }
}

/// An error beside what caused it, which screen readers announce.
#[component]
pub fn Alert(#[prop(into)] message: Signal<Option<String>>) -> impl IntoView {
    live(move || {
        message.get().map(
            |message| view! { <p class="alert" role="alert">{Icon::ALERT.view()} <span>{message}</span></p> },
        )
    })
}

/// The notice above a form that was redrawn because its save conflicted with someone else's change. It takes the
/// focus, since the button that had it is gone. That also scrolls it into view.
#[component]
pub fn ConflictNotice(
    /// The server's message, which has no final full stop.
    cause: String,
) -> impl IntoView {
    let notice = NodeRef::<html::P>::new();
    notice.on_load(|notice| _ = notice.focus());
    view! {
        <p node_ref=notice class="note warning conflict" role="alert" tabindex="-1">
            {Icon::ALERT.view()}
            <span>{format!("{cause}. These are the current values.")}</span>
        </p>
    }
}

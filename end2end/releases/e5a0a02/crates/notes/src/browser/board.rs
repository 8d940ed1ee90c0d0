//! The notes, and the form that adds one.

use leptos::{ev::SubmitEvent, prelude::*, task::spawn_local};
use picket_auth_leptos::{Request, use_auth, use_client};

use crate::shared::{Note, TooLong, need};

#[component]
pub fn Board() -> impl IntoView {
    let (auth, client) = (use_auth(), use_client());
    let notes = LocalResource::new(move || client.get::<Vec<Note>>("notes"));
    let (text, problem) = (RwSignal::new(String::new()), RwSignal::new(None));
    document().set_title("Notes");

    let send = async move |request: Request| {
        let words = client.send(request).await.err().map(|error| match error.body() {
            Some(TooLong { longest }) => format!("A note has at most {longest} characters."),
            None => error.to_string(),
        });
        notes.refetch();
        problem.try_set(words.clone());
        words.is_none()
    };
    let add = move |event: SubmitEvent| {
        event.prevent_default();
        spawn_local(async move {
            if send(Request::new("POST", "notes").json(&text.get_untracked())).await {
                text.try_set(String::new());
            }
        });
    };
    let show = move |Note { id, author, text }| {
        let remove = move |_| {
            spawn_local(async move { _ = send(Request::new("DELETE", &format!("notes/{id}"))).await })
        };
        view! {
            <article>
                <p>{text} <br /> <small>{author}</small></p>
                <Show when=move || auth.can(need::Moderate)><button on:click=remove>"Remove"</button></Show>
            </article>
        }
    };
    view! {
        <div class="board">
            <h1>"Notes"</h1>
            <Show when=move || auth.can(need::Write)>
                <form on:submit=add>
                    <input aria-label="New note" placeholder="New note" required bind:value=text />
                    <button>"Add"</button>
                </form>
            </Show>
            {move || problem.get().map(|words| view! { <p role="alert">{words}</p> })}
            {move || match notes.get() {
                None => "Loading…".into_any(),
                Some(Err(error)) => error.to_string().into_any(),
                Some(Ok(notes)) if notes.is_empty() => "There are no notes yet.".into_any(),
                Some(Ok(notes)) => notes.into_iter().map(show).collect_view().into_any(),
            }}
        </div>
    }
}

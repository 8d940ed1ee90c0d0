//! The loading, empty and failed states of a view.

use leptos::prelude::*;

use super::{button::Button, form::Failure, icon::Icon, page::set_title};
use crate::reactive::{Fetched, live};

#[component]
pub fn Loading() -> impl IntoView {
    view! {
        <div class="status" role="status" aria-label="Loading">
            <span class="spinner"></span>
        </div>
    }
}

/// Says why there is nothing here. The children say what to do next.
#[component]
pub fn Notice(
    icon: Icon,
    title: &'static str,
    /// Whether this is all there is on the page.
    #[prop(optional)]
    is_page: bool,
    children: Children,
) -> impl IntoView {
    let heading = if is_page {
        set_title(title);
        view! { <h1>{title}</h1> }.into_any()
    } else {
        view! { <h2>{title}</h2> }.into_any()
    };
    view! { <div class="status">{icon.view()} {heading} {children()}</div> }
}

#[component]
pub fn Failed(reason: String, #[prop(into)] retry: Callback<()>) -> impl IntoView {
    view! {
        <Notice icon=Icon::ALERT title="That did not load">
            <p role="alert">{reason}</p>
            <Button label="Try again" on_press=retry />
        </Notice>
    }
}

/// Shows a call's progress, its failure with a retry, or its result: `<Loaded resource let:value>`.
#[component]
pub fn Loaded<T, E, F, V>(resource: Fetched<Result<T, E>>, children: F) -> impl IntoView
where
    T: Clone + 'static,
    E: Failure + Clone,
    F: Fn(T) -> V + Send + 'static,
    V: IntoView + 'static,
{
    live(move || match resource.get() {
        None => view! { <Loading /> }.into_any(),
        // Hide an error while the call is being repeated, as it is after a 401.
        Some(Err(_)) if resource.is_under_way() => view! { <Loading /> }.into_any(),
        Some(Err(error)) => {
            view! { <Failed reason=error.to_string() retry=move || resource.refetch() /> }.into_any()
        }
        Some(Ok(value)) => {
            resource.provide_reloading();
            untrack(|| children(value)).into_any()
        }
    })
}

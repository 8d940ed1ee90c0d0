//! The frame of an ordinary page, and the cards on it.

use leptos::prelude::*;

/// Names the browser's tab and its entry in the history.
pub fn set_title(title: &str) {
    document().set_title(&format!("{title} · Picket"));
}

/// A column of readable width under a heading.
#[component]
pub fn Page(title: &'static str, children: Children) -> impl IntoView {
    set_title(title);
    view! {
        <div class="page">
            <h1>{title}</h1>
            {children()}
        </div>
    }
}

#[component]
pub fn Card(title: &'static str, children: Children) -> impl IntoView {
    view! {
        <section class="card" aria-label=title>
            <h2>{title}</h2>
            {children()}
        </section>
    }
}

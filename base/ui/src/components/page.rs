//! The layout of an ordinary page: its title, its cards, and lists of names and values.

use leptos::prelude::*;

/// The site's name, which ends each page title. It is provided as a context.
#[derive(Clone, Copy)]
pub struct SiteName(pub &'static str);

/// Names the browser's tab and its entry in the history.
pub fn set_title(title: &str) {
    let whole = use_context().map(|SiteName(site)| format!("{title} · {site}"));
    document().set_title(whole.as_deref().unwrap_or(title));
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

/// A read-only list of names and their values.
#[component]
pub fn Facts(rows: Vec<(&'static str, String)>) -> impl IntoView {
    let row = |(name, value): (&'static str, String)| view! { <dt>{name}</dt> <dd>{value}</dd> }.into_any();
    view! { <dl class="facts">{Vec::from_iter(rows.into_iter().map(row))}</dl> }
}

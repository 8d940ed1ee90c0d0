//! The gallery's empty states.

use leptos::prelude::*;
use picket_api::{auth::Permission, suggestions::Nearest};
use picket_auth_leptos::use_auth;
use picket_base_ui::reactive::{Fetched, live};

use crate::{
    client::{Search, use_client},
    components::{Icon, LinkButton, Look, Notice},
    format,
};

/// Says that nothing matches, and offers a similar search. `query_error` is not empty if the search could not be
/// parsed.
#[component]
pub fn NoMatch(search: Search, query_error: String) -> impl IntoView {
    let (client, Search { query, sort }) = (use_client(), search);
    let nearest = Fetched::new(move || client.nearest(&query));
    let advice = move || {
        match nearest.get() {
        Some(Ok(Nearest { q: Some(query), count, .. })) => {
            let (label, pictures) = (format!("Search for {query}"), format::count(count, "picture"));
            view! {
                <p>{format!("The nearest search finds {pictures}.")}</p>
                <LinkButton label to=Search { query, sort }.at("/") icon=Icon::SEARCH look=Look::Primary />
            }
            .into_any()
        }
        Some(_) => view! { <p>"Try a tag, a year or a word of a caption. The question mark in the search box shows more."</p> }.into_any(),
        None => ().into_any(),
    }
    };
    let title = if query_error.is_empty() { "No pictures match" } else { "That search cannot be read" };
    view! {
        <Notice icon=Icon::SEARCH title>
            {(!query_error.is_empty()).then(|| view! { <p role="alert">{query_error}</p> })}
            {live(advice)}
            <LinkButton label="Show all pictures" to="/" />
        </Notice>
    }
}

#[component]
pub fn NoPictures() -> impl IntoView {
    let auth = use_auth();
    live(move || {
        let (advice, offers_upload) = match (auth.can(Permission::Upload), auth.is_signed_in()) {
            (true, _) => ("Drop some on this page, or choose them.", true),
            (false, true) => ("Pictures will appear here once some are shared with you.", false),
            // The upload page's guard asks for a sign-in on the way.
            (false, false) => ("Sign in to add some, or to see any that are private.", true),
        };
        view! {
            <Notice icon=Icon::PICTURE title="No pictures yet">
                <p>{advice}</p>
                {offers_upload.then(|| view! {
                    <LinkButton label="Add the first pictures" to="/upload" icon=Icon::UPLOAD look=Look::Primary />
                })}
            </Notice>
        }
    })
}

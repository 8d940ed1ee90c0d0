//! The search box. It asks the server to turn free text into an exact search.

use leptos::{ev::SubmitEvent, prelude::*};
use picket_api::suggestions::Nearest;
use picket_base_ui::{
    navigation::use_navigator,
    reactive::{effect, latest, memo},
};

use crate::{
    browser::{
        focus::{drop_focus, focus},
        shortcuts::use_shortcut,
    },
    client::{Search, use_client},
    components::{Button, Icon, Look, SuggestionSource, TagInput},
};

#[component]
pub fn SearchBox(help_is_open: RwSignal<bool>) -> impl IntoView {
    let (navigator, client) = (use_navigator(), use_client());
    let (text, submitted) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let current = memo(move || navigator.query("q"));
    effect(move || text.set(current.get()));
    let search = move |query: String| {
        text.set(query.clone());
        navigator.push(&Search::new(query, &navigator.query("sort")).at("/"));
    };
    latest(move || {
        let typed = Some(submitted.get()).filter(|typed| !typed.is_empty())?;
        let (call, page) = (client.nearest(&typed), untrack(|| navigator.here()));
        Some(Box::pin(async move {
            // A search that drops or respells a word is not run, but only offered on the empty results page.
            let query = match call.await {
                Ok(Nearest { q: Some(query), faithful: true, .. }) => query,
                _ => typed.clone(),
            };
            untrack(|| (navigator.here() == page && text.read().trim() == typed).then(|| search(query)));
        }))
    });
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        drop_focus();
        let typed = text.read().trim().to_owned();
        if typed.is_empty() { search(typed) } else { submitted.set(typed) }
    };
    let on_pick = move || {
        drop_focus();
        search(text.get());
    };
    use_shortcut("/", || focus("#search".into()));
    view! {
        <form class="search" role="search" on:submit=on_submit>
            <label for="search">{Icon::SEARCH.view()} <span class="visually-hidden">"Search"</span></label>
            <TagInput id="search" value=text hints=SuggestionSource::Searches placeholder="Search" on_pick />
            <Button label="Help" icon=Icon::HELP look=Look::IconOnly on_press=move || help_is_open.set(true) />
        </form>
    }
}

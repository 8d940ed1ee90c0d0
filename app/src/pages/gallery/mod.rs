//! `/?q=&sort=`: the pictures that match a search.

mod bulk;
mod bulk_details;

use leptos::prelude::*;
use picket_api::{auth::Permission, error::Code, library::Selection};
use picket_auth_leptos::use_auth;
use picket_base_ui::navigation::{Navigator, use_navigator};

use self::bulk::BulkActions;
use crate::{
    client::{Search, code_of},
    components::{Grid, Icon, LinkButton, Look, Notice, SelectionBar, set_title},
    format,
    library::{Listing, Source, use_library},
    sharing::ShareButton,
};

/// The search in the address bar.
pub fn search_of(navigator: Navigator) -> Search {
    Search::new(navigator.query("q"), &navigator.query("sort"))
}

#[component]
pub fn GalleryPage() -> impl IntoView {
    let (navigator, listing) = (use_navigator(), use_library().gallery);
    // The address changes a moment before the page does. A search for the next page is not ours to run.
    let search = Memo::new(move |previous: Option<&Search>| match previous {
        Some(previous) if navigator.path() != "/" => previous.clone(),
        _ => search_of(navigator),
    });
    listing.follow(Signal::derive(move || Source::Search(search.get())));

    let title =
        move || Some(search.get().query).filter(|query| !query.is_empty()).unwrap_or("All pictures".into());
    Effect::new(move || set_title(&title()));
    let bad_query =
        Memo::new(move |_| listing.error().filter(|error| code_of(error) == Some(Code::InvalidQuery)));
    let (auth, everything) =
        (use_auth(), Signal::derive(move || Selection { ids: None, q: Some(search.get().query) }));
    let is_empty = Memo::new(move |_| listing.is_empty());
    view! {
        <div class="gallery">
            <div class="gallery-head">
                <h1>{title}</h1>
                <Show when=move || listing.total() != 0>
                    <p class="hint" role="status">{move || format::count(listing.total(), "picture")}</p>
                    <SortOrder search />
                    {move || auth.can(Permission::Edit).then(|| view! { <ShareButton selection=everything /> })}
                </Show>
            </div>
            <SelectionBar listing><BulkActions listing /></SelectionBar>
            {move || match bad_query.get() {
                Some(error) => view! { <BadQuery reason=error.detail /> }.into_any(),
                None if is_empty.get() => view! { <Empty listing /> }.into_any(),
                None => view! { <Grid listing /> }.into_any(),
            }}
        </div>
    }
}

#[component]
fn SortOrder(search: Memo<Search>) -> impl IntoView {
    let navigator = use_navigator();
    let option = move |(sort, name, label)| {
        view! { <option value=name prop:selected=move || search.read().sort == sort>{label}</option> }
    };
    let on_change =
        move |event| navigator.push(&Search::new(search.get().query, &event_target_value(&event)).at("/"));
    view! {
        <select aria-label="Sort order" on:change=on_change>
            {Search::SORTS.into_iter().map(option).collect_view()}
        </select>
    }
}

#[component]
fn BadQuery(reason: String) -> impl IntoView {
    view! {
        <Notice icon=Icon::SEARCH title="That search cannot be read">
            <p role="alert">{reason}</p>
            <p>"The question mark in the search box shows what you can type."</p>
        </Notice>
    }
}

#[component]
fn Empty(listing: Listing) -> impl IntoView {
    let auth = use_auth();
    let advice = |can_upload| match can_upload {
        true => "Drop some on this page, or choose them.",
        false => "Sign in to add some, or to see any that are private.",
    };
    move || {
        match (listing.search().query.is_empty(), auth.can(Permission::Upload)) {
            (false, _) => view! {
                <Notice icon=Icon::SEARCH title="No pictures match">
                    <p>"Try fewer words, or end one with * to match the start of a tag."</p>
                    <LinkButton label="Show all pictures" to="/" />
                </Notice>
            }
            .into_any(),
            (true, false) if auth.is_signed_in() => view! {
                <Notice icon=Icon::PICTURE title="No pictures yet">
                    <p>"Pictures will appear here once some are shared with you."</p>
                </Notice>
            }
            .into_any(),
            // For a visitor, the upload page's guard asks for a sign-in on the way.
            (true, can_upload) => view! {
                <Notice icon=Icon::PICTURE title="No pictures yet">
                    <p>{advice(can_upload)}</p>
                    <LinkButton
                        label="Add the first pictures"
                        to="/upload"
                        icon=Icon::UPLOAD
                        look=Look::Primary
                    />
                </Notice>
            }
            .into_any(),
        }
    }
}

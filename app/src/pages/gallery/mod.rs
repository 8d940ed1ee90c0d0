//! `/?q=&sort=`: the pictures that match a search.

mod bulk;
mod bulk_details;
mod bulk_tags;
mod empty;

use leptos::prelude::*;
use picket_api::{auth::Permission, error::Code, library::Selection};
use picket_auth_leptos::use_auth;
use picket_base_ui::{
    navigation::use_navigator,
    reactive::{When, effect, live, live_text, memo},
};

use self::{
    bulk::BulkActions,
    empty::{NoMatch, NoPictures},
};
use crate::{
    client::{Search, code_of},
    components::{DensityButton, Grid, SelectionBar, set_title},
    format,
    library::{Source, use_library},
    sharing::ShareButton,
};

#[component]
pub fn GalleryPage() -> impl IntoView {
    let (search, listing) = (Search::in_the_address("/"), use_library().gallery);
    listing.follow(Signal::derive(move || Source::Search(search.get())));

    let title =
        move || Some(search.get().query).filter(|query| !query.is_empty()).unwrap_or("All pictures".into());
    effect(move || set_title(&title()));
    let query_error = memo(move || {
        listing
            .error()
            .filter(|error| code_of(error) == Some(Code::InvalidQuery))
            .map(|error| error.detail)
            .unwrap_or_default()
    });
    let (auth, everything) = (use_auth(), Signal::derive(move || Selection::of_search(search.get().query)));
    let is_empty = memo(move || listing.is_empty());
    view! {
        <div class=live_text(move || format!("gallery{}", if search.read().is_by_date() { " timeline" } else { "" }))>
            <div class="gallery-head">
                <h1>{live(title)}</h1>
                <When is=move || listing.total() != 0>
                    <p class="hint" role="status">{live(move || format::count(listing.total(), "picture"))}</p>
                    <SortOrder search />
                    <DensityButton />
                    {live(move || auth.can(Permission::Edit).then(|| view! { <ShareButton selection=everything /> }))}
                </When>
            </div>
            <SelectionBar listing><BulkActions listing /></SelectionBar>
            {live(move || match is_empty.get() || !query_error.read().is_empty() {
                false => view! { <Grid listing /> }.into_any(),
                true if search.read().query.is_empty() => NoPictures().into_any(),
                true => view! { <NoMatch search=search.get() query_error=query_error.get() /> }.into_any(),
            })}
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

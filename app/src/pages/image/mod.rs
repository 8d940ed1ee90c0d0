//! `/images/:id`: one picture, as large as fits, with its tags beside it.

mod actions;
mod details;
mod stage;
mod tags;
mod viewers;

use futures::future::join;
use leptos::prelude::*;
use leptos_router::hooks::use_params_map;
use picket_api::{
    auth::Permission,
    error::Code,
    library::{Image, Neighbours},
};
use picket_auth_leptos::use_auth;
use picket_base_ui::navigation::use_navigator;

use self::{actions::Actions, details::Details, stage::Stage, tags::Tags, viewers::WhoSeesIt};
use super::gallery::search_of;
use crate::{
    browser::{events::use_shortcut, page::is_guest},
    client::{Search, code_of, use_client},
    components::{Icon, LinkButton, Loaded, Look, Notice, set_title},
};

const ALONE: Neighbours = Neighbours { previous: None, next: None };

#[component]
pub fn ImagePage() -> impl IntoView {
    let (auth, client, navigator, params) = (use_auth(), use_client(), use_navigator(), use_params_map());
    let search = Memo::new(move |_| search_of(navigator));
    // The picture may be hidden from visitors, so it is asked for again when the viewer changes.
    let resource = LocalResource::new(move || {
        let (id, _viewer) = (params.read().get("id").unwrap_or_default(), auth.identity());
        let search = search.get_untracked();
        async move {
            match join(client.image(&id), client.neighbours(&id, &search)).await {
                // Without its neighbours, the picture is still worth showing.
                (Ok(image), neighbours) => Ok(Some((image, neighbours.unwrap_or(ALONE), search))),
                (Err(error), _) if code_of(&error) == Some(Code::NotFound) => Ok(None),
                (Err(error), _) => Err(error),
            }
        }
    });
    use_shortcut("Escape", move || navigator.push(&search.read().at("/")));
    view! {
        <Loaded resource let:found>
            {match found {
                Some((image, neighbours, search)) => view! { <Picture image neighbours search /> }.into_any(),
                None => view! { <Missing /> }.into_any(),
            }}
        </Loaded>
    }
}

#[component]
fn Picture(image: Image, neighbours: Neighbours, search: Search) -> impl IntoView {
    set_title(&image.filename);
    let gallery = search.at("/");
    let viewers =
        image.permissions.contains(&Permission::Edit).then(|| view! { <WhoSeesIt id=image.id.clone() /> });
    view! {
        <div class="picture">
            <Stage image=image.clone() neighbours search />
            <div class="details">
                <div class="details-head">
                    <LinkButton
                        label="Back to the gallery"
                        to=gallery.clone()
                        icon=Icon::BACK
                        look=Look::IconOnly
                    />
                    <h1>{image.filename.clone()}</h1>
                </div>
                <Details image=image.clone() />
                {(!is_guest()).then(|| view! { <Tags image=image.clone() /> })}
                <Actions image gallery />
                {viewers}
            </div>
        </div>
    }
}

#[component]
fn Missing() -> impl IntoView {
    let (auth, navigator) = (use_auth(), use_navigator());
    view! {
        <Notice icon=Icon::PICTURE title="Picture not found" is_page=true>
            <p>"It may have been deleted, or it may not be shared with you."</p>
            <Show when=move || !auth.is_signed_in()>
                <LinkButton
                    label="Sign in and look again"
                    to=move || auth.login_path(&navigator.here())
                    look=Look::Primary
                />
            </Show>
            <LinkButton label="Go to the gallery" to="/" />
        </Notice>
    }
}

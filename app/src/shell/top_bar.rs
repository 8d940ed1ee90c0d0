//! Name, search, Upload and account.

use leptos::{ev::SubmitEvent, prelude::*};
use picket_api::auth::Permission;
use picket_auth_leptos::use_auth;
use picket_base_ui::navigation::{href, use_navigator};

use super::account_menu::AccountMenu;
use crate::{
    browser::{
        events::{focus, use_shortcut},
        page::is_guest,
    },
    client::Search,
    components::{Button, Icon, LinkButton, Look, TagInput},
    library::{Status, Syntax, use_library},
};

#[component]
pub fn TopBar(help_is_open: RwSignal<bool>) -> impl IntoView {
    let (auth, navigator, uploads) = (use_auth(), use_navigator(), use_library().uploads);
    // Everything arrives at once, so that nothing is pushed aside by what comes later.
    let is_member = !is_guest();
    let offers_browsing = move || is_member && !auth.is_loading() && auth.can(Permission::Read);
    let offers_sign_in =
        move || is_member && !auth.is_loading() && !auth.is_signed_in() && navigator.path() != "/login";
    let upload_label = Memo::new(move |_| match uploads.count(Status::is_under_way) {
        0 => if is_member { "Upload" } else { "Add pictures" }.to_owned(),
        left => format!("Uploading {left}"),
    });
    view! {
        <header class="top-bar" class:shared=!is_member>
            <a class="brand" href=href("/")>{Icon::FENCE.view()} <span class="label">"Picket"</span></a>
            <Show when=offers_browsing>
                <SearchBox help_is_open />
            </Show>
            <nav aria-label="Main">
                <Show when=offers_browsing>
                    <LinkButton label="Tags" to="/tags" icon=Icon::TAG look=Look::Quiet />
                </Show>
                <Show when=move || auth.can(Permission::Upload)>
                    <LinkButton
                        label=move || upload_label.get()
                        to="/upload"
                        icon=Icon::UPLOAD
                        look=Look::Primary
                    />
                </Show>
                <Show when=offers_sign_in>
                    <LinkButton label="Sign in" to=move || auth.login_path(&navigator.here()) />
                </Show>
                {move || auth.identity().filter(|_| is_member).map(|identity| view! { <AccountMenu identity /> })}
            </nav>
        </header>
    }
}

#[component]
fn SearchBox(help_is_open: RwSignal<bool>) -> impl IntoView {
    let navigator = use_navigator();
    let text = RwSignal::new(String::new());
    let current = Memo::new(move |_| navigator.query("q"));
    Effect::new(move || text.set(current.get()));
    let search =
        move || navigator.push(&Search::new(text.read().trim().to_owned(), &navigator.query("sort")).at("/"));
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        search();
    };
    use_shortcut("/", || focus("search"));
    view! {
        <form class="search" role="search" on:submit=on_submit>
            <label for="search">{Icon::SEARCH.view()} <span class="visually-hidden">"Search"</span></label>
            <TagInput id="search" value=text syntax=Syntax::Search placeholder="Search" on_pick=search />
            <Button
                label="Help"
                icon=Icon::HELP
                look=Look::IconOnly
                on_press=move || help_is_open.set(true)
            />
        </form>
    }
}

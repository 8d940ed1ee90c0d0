//! The top bar, with the logo, the search box, Upload and the account menu.

use leptos::prelude::*;
use picket_api::auth::Permission;
use picket_auth_leptos::use_auth;
use picket_base_ui::{
    navigation::{href, use_navigator},
    reactive::{When, live, live_text, memo},
};

use super::{account_menu::AccountMenu, search_box::SearchBox};
use crate::{
    browser::page::is_guest,
    components::{Icon, LinkButton, Look},
    format,
    library::{Status, use_library},
};

#[component]
pub fn TopBar(help_is_open: RwSignal<bool>) -> impl IntoView {
    let (auth, navigator, uploads) = (use_auth(), use_navigator(), use_library().uploads);
    // The controls all appear together once sign-in is known, so that none is pushed aside by a later one.
    let is_member = !is_guest();
    let offers_browsing = move || is_member && !auth.is_loading() && auth.can(Permission::Read);
    let offers_sign_in =
        move || is_member && !auth.is_loading() && !auth.is_signed_in() && navigator.path() != "/login";
    let failed = memo(move || uploads.count(Status::has_failed));
    let upload_label = memo(move || match (uploads.count(Status::is_under_way), failed.get()) {
        (0, 0) => if is_member { "Upload" } else { "Add pictures" }.to_owned(),
        (0, failed) => format!("{} failed", format::count(failed as u64, "upload")),
        (left, _) if uploads.is_offline.get() => format!("{left} waiting for the network"),
        (left, 0) => format!("Uploading {left}"),
        (left, failed) => format!("Uploading {left}, {failed} failed"),
    });
    let class = live_text(move || {
        format!(
            "top-bar{}{}",
            if is_member { "" } else { " shared" },
            if failed.get() > 0 { " troubled" } else { "" }
        )
    });
    view! {
        <header class=class>
            <a class="brand" href=href("/")>{Icon::FENCE.view()} <span class="label">"Picket"</span></a>
            <When is=offers_browsing>
                <SearchBox help_is_open />
            </When>
            <nav aria-label="Main">
                <When is=offers_browsing>
                    <LinkButton label="Tags" to="/tags" icon=Icon::TAG look=Look::Quiet />
                </When>
                <When is=move || auth.can(Permission::Upload)>
                    <LinkButton
                        label=move || upload_label.get()
                        to="/upload"
                        icon=Icon::UPLOAD
                        look=Look::Primary
                    />
                </When>
                <When is=offers_sign_in>
                    <LinkButton label="Sign in" to=move || auth.login_path(&navigator.here()) />
                </When>
                {live(move || auth.identity().filter(|_| is_member).map(|identity| view! { <AccountMenu identity /> }))}
            </nav>
        </header>
    }
}

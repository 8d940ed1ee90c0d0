//! The root component: the contexts that every page shares, and the routes.

use leptos::prelude::*;
use leptos_router::{
    components::{FlatRoutes, Route, Router},
    path,
};
use picket_api::auth::Permission::{Admin, Delete, Read, Upload};
use picket_auth_leptos::{AccountPage, AuthProvider, Guard, InvitePage, LoginPage};
use picket_base_ui::navigation::{base_path, provide_navigator};
use web_sys::ScrollRestoration;

use crate::{
    browser::page::is_guest,
    components::{Icon, SiteName, provide_toasts},
    library::provide_library,
    pages::*,
    shell::Shell,
};

#[component]
pub fn App() -> impl IntoView {
    // The gallery restores its own scroll position, once its height is known.
    _ = window().history().and_then(|history| history.set_scroll_restoration(ScrollRestoration::Manual));
    provide_context(SiteName("Picket"));
    provide_toasts();
    view! {
        <Router base=base_path()>
            <AuthProvider app=picket_api::auth::app() icon=Icon::FENCE.0>
                <Pages />
            </AuthProvider>
        </Router>
    }
}

#[component]
fn Pages() -> impl IntoView {
    provide_navigator();
    provide_library();
    // Under a share link, the server has none of the routes that the other pages need.
    let is_guest = is_guest();
    if is_guest {
        provide_link();
    }
    let login = move || if is_guest { UnlockPage().into_any() } else { LoginPage().into_any() };
    let gallery = move || if is_guest { GuestPage().into_any() } else { GalleryPage().into_any() };
    view! {
        <Shell>
            <FlatRoutes fallback=NotFoundPage>
                <Route path=path!("/login") view=login />
                <Route path=path!("/invite") view=InvitePage />
                <Route path=path!("/") view=move || view! { <Guard needs=Read>{gallery()}</Guard> } />
                <Route path=path!("/images/:id") view=|| view! { <Guard needs=Read><ImagePage /></Guard> } />
                <Route path=path!("/tags") view=|| view! { <Guard needs=Read><TagsPage /></Guard> } />
                <Route path=path!("/upload") view=|| view! { <Guard needs=Upload><UploadPage /></Guard> } />
                <Route path=path!("/trash") view=|| view! { <Guard needs=Delete><TrashPage /></Guard> } />
                <Route path=path!("/links") view=|| view! { <Guard><LinksPage /></Guard> } />
                <Route path=path!("/account") view=|| view! { <Guard><AccountPage /></Guard> } />
                <Route path=path!("/admin") view=|| view! { <Guard needs=Admin><AdminPage /></Guard> } />
            </FlatRoutes>
        </Shell>
    }
}

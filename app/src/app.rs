//! The contexts that every page shares, and which page answers which path.

use leptos::prelude::*;
use leptos_router::{
    components::{FlatRoutes, Route, Router},
    path,
};
use picket_api::auth::Permission::{Admin, Delete, Read, Upload};

use crate::{
    auth::{Guard, provide_auth},
    browser::navigation::{base_path, provide_navigator},
    components::provide_toasts,
    library::provide_library,
    pages::*,
    shell::Shell,
};

#[component]
pub fn App() -> impl IntoView {
    provide_auth();
    provide_toasts();
    provide_library();
    view! {
        <Router base=base_path()>
            <Pages />
        </Router>
    }
}

#[component]
fn Pages() -> impl IntoView {
    provide_navigator();
    view! {
        <Shell>
            <FlatRoutes fallback=NotFoundPage>
                <Route path=path!("/login") view=LoginPage />
                <Route path=path!("/invite") view=InvitePage />
                <Route path=path!("/") view=|| view! { <Guard needs=Read><GalleryPage /></Guard> } />
                <Route path=path!("/images/:id") view=|| view! { <Guard needs=Read><ImagePage /></Guard> } />
                <Route path=path!("/tags") view=|| view! { <Guard needs=Read><TagsPage /></Guard> } />
                <Route path=path!("/upload") view=|| view! { <Guard needs=Upload><UploadPage /></Guard> } />
                <Route path=path!("/trash") view=|| view! { <Guard needs=Delete><TrashPage /></Guard> } />
                <Route path=path!("/account") view=|| view! { <Guard><AccountPage /></Guard> } />
                <Route path=path!("/admin") view=|| view! { <Guard needs=Admin><AdminPage /></Guard> } />
            </FlatRoutes>
        </Shell>
    }
}

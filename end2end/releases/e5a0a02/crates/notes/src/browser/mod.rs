//! The routes, and the bar above them.

mod board;

use leptos::prelude::*;
use leptos_router::{components::*, path};
use picket_auth_leptos::*;

use self::board::Board;
use crate::shared::{app, need};

pub fn main() {
    mount_to_body(
        || view! { <AuthStyles /> <Router><AuthProvider app=app()><Pages /></AuthProvider></Router> },
    );
}

#[component]
fn Pages() -> impl IntoView {
    let auth = use_auth();
    view! {
        <nav>
            <a href="/">"Notes"</a>
            <Show when=move || auth.is_signed_in()><a href="/account">"Account"</a></Show>
            <Show when=move || auth.can(Admin)><a href="/admin">"Admin"</a></Show>
            <SignOutButton />
        </nav>
        <main>
            <SessionBanner />
            <Routes fallback=|| "Not found">
                <Route path=path!("/sign-in") view=LoginPage />
                <Route path=path!("/invite") view=InvitePage />
                <Route path=path!("/account") view=|| view! { <Guard><AccountPage /></Guard> } />
                <Route path=path!("/admin") view=|| view! { <Guard needs=Admin><AdminPage /></Guard> } />
                <Route path=path!("/") view=|| view! { <Guard needs=need::Read><Board /></Guard> } />
            </Routes>
        </main>
    }
}

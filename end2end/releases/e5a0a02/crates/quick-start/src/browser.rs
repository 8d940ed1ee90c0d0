use leptos::prelude::*;
use leptos_router::{components::*, path};
use picket_auth_leptos::*;

#[component]
fn Home() -> impl IntoView {
    let client = use_client();
    let greeting = LocalResource::new(move || client.get::<String>("hello"));
    view! {
        <h1>{move || greeting.get().map(|reply| reply.unwrap_or_else(|error| error.to_string()))}</h1>
        <SignOutButton />
    }
}

#[component]
fn Pages() -> impl IntoView {
    view! {
        <AuthStyles />
        <AuthProvider app=App::new("Hello")>
            <Routes fallback=|| "Not found">
                <Route path=path!("/login") view=LoginPage />
                <Route path=path!("/invite") view=InvitePage />
                <Route path=path!("/") view=|| view! { <Guard><Home /></Guard> } />
            </Routes>
        </AuthProvider>
    }
}

pub fn main() {
    mount_to_body(|| view! { <Router><Pages /></Router> });
}

//! Any path that the router does not know.

use leptos::prelude::*;

use crate::components::{Icon, LinkButton, Notice};

#[component]
pub fn NotFoundPage() -> impl IntoView {
    view! {
        <Notice icon=Icon::SEARCH title="Page not found" is_page=true>
            <p>"There is nothing at this address."</p>
            <LinkButton label="Go to the gallery" to="/" />
        </Notice>
    }
}

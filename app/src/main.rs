//! Picket's browser app.
//!
//! Signing in is the job of `picket-auth-leptos`.
//!
//! - [`client`] has the typed API calls.
//! - [`library`] holds the state that outlives a page: the gallery's listing, the upload queue and unsent text.
//! - [`pages`] has a module for each route, and [`shell`] is the frame around them.
//! - [`components`] and [`sharing`] have the views that several pages use.
//! - [`browser`] wraps the web APIs.

mod app;
mod browser;
mod client;
mod components;
mod format;
mod library;
mod pages;
mod sharing;
mod shell;

use leptos::prelude::*;

fn main() {
    std::panic::set_hook(Box::new(|panic| {
        leptos::logging::error!("{panic}");
        // A panic ends the WebAssembly program, and the page would only seem stuck.
        if let Some(notice) = document().get_element_by_id("app-failure") {
            _ = notice.remove_attribute("hidden");
        }
    }));
    mount_to_body(app::App);
}

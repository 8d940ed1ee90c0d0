//! Picket's browser app.
//!
//! Signing in is the job of `picket-auth-leptos`.
//!
//! - [`client`] has the library's API calls.
//! - [`library`] holds what outlives a page: the gallery's listing, the upload queue, typed text.
//! - [`pages`] and [`components`] draw all that, and [`sharing`] the making of a link; [`browser`] wraps the web APIs they need.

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

//! Picket's browser app.
//!
//! - [`auth`] knows who is signed in, and nothing of images.
//! - [`client`] carries every API call through one interceptor.
//! - [`library`] holds what outlives a page: the gallery's listing, the upload queue, typed text.
//! - [`settings`] is the kit from which the account and admin pages are made.
//! - [`pages`] and [`components`] draw all that; [`browser`] wraps the web APIs they need.

mod app;
mod auth;
mod browser;
mod client;
mod components;
mod format;
mod library;
mod pages;
mod settings;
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

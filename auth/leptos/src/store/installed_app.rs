//! Detects when an installed web app is still using a copy of the browser's cookies.
//!
//! Safari copies its cookies to a Home Screen app, but not its `localStorage`. Chrome's apps share both with the browser.
//! So an app whose `localStorage` has never seen a sign-in or a renewal got its cookie from somewhere else.

use gloo_storage::{LocalStorage, Storage as _};
use js_sys::{Math, Reflect};
use leptos::prelude::window;
use picket_base_ui::navigation::base_path;
use web_sys::Storage;

const OWN_DEVICE: &str = "own";

/// Returns an id that stays the same until [`note_own_device`] is called. It is `None` in a browser tab, and once
/// the installed app has its own cookie.
pub fn id_if_cookie_is_copied() -> Option<String> {
    let storage = storage().filter(|_| is_installed_app())?;
    match storage.get_item(&key()).ok()? {
        Some(id) => Some(id).filter(|id| id != OWN_DEVICE),
        None => {
            // It only tells two apps apart, and is no secret.
            let id = ((Math::random() * 1e15) as u64).to_string();
            storage.set_item(&key(), &id).ok().map(|()| id)
        }
    }
}

/// Records that the server has just set a remembered device's cookie here, so that it is not a copy.
pub fn note_own_device() {
    _ = storage().map(|storage| storage.set_item(&key(), OWN_DEVICE));
}

fn is_installed_app() -> bool {
    Reflect::get(&window().navigator(), &"standalone".into()).is_ok_and(|value| value.is_truthy())
        || matches!(window().match_media("(display-mode: standalone)"), Ok(Some(query)) if query.matches())
}

fn key() -> String {
    format!("auth_device{}", base_path())
}

/// gloo-storage throws where storage is blocked.
fn storage() -> Option<Storage> {
    matches!(window().local_storage(), Ok(Some(_))).then(LocalStorage::raw)
}

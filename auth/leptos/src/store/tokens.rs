//! Stores the bearer token in memory, with a copy in `sessionStorage` so that it survives a reload.

use std::sync::OnceLock;

use gloo_storage::{SessionStorage, Storage as _};
use leptos::prelude::*;
use picket_auth_types::auth::Secret;
use picket_base_ui::navigation::base_path;

/// Apps under different sub-paths of one host share their storage, and must not share a token.
fn key() -> String {
    format!("auth_token{}", base_path())
}

#[derive(Clone, Copy, Default)]
pub struct TokenStore {
    /// The token, which is read from storage on first use.
    token: StoredValue<OnceLock<Option<Secret>>>,
    epoch: StoredValue<u32>,
}

impl TokenStore {
    pub fn token(self) -> Option<Secret> {
        let saved = || storage()?.get_item(&key()).ok()?.map(Secret::from).filter(fits_in_a_header);
        self.token.read_value().get_or_init(saved).clone()
    }

    /// Returns how often the credential has been replaced, so that a late reply about an older one can be
    /// recognized.
    pub fn epoch(self) -> u32 {
        self.epoch.get_value()
    }

    /// Replaces the token, and starts a new epoch. Cookie sessions call this too, with `None`.
    pub fn replace(self, token: Option<Secret>) {
        if let Some(storage) = storage() {
            // With storage full or blocked, the session lasts until the next reload.
            _ = match &token {
                Some(token) => storage.set_item(&key(), token.expose()),
                None => storage.remove_item(&key()),
            };
        }
        self.token.set_value(token.into());
        self.epoch.update_value(|epoch| *epoch += 1);
    }
}

/// gloo-storage throws where storage is blocked, and its typed methods would put the token in quotes.
pub fn storage() -> Option<web_sys::Storage> {
    matches!(window().session_storage(), Ok(Some(_))).then(SessionStorage::raw)
}

/// Returns whether the token is visible ASCII. The browser throws on a header that holds anything else.
pub fn fits_in_a_header(token: &Secret) -> bool {
    !token.expose().is_empty() && token.expose().bytes().all(|byte| byte.is_ascii_graphic())
}

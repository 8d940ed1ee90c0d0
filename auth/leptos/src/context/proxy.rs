//! When a proxy's own session ends, only a page load gets to its login page.

use leptos::prelude::*;
use picket_auth_types::auth::Method;
use picket_base_ui::reactive::{effect, memo};

use super::{countdown::now, handle::Auth};
use crate::{state::AuthError, store::storage};

const LAST_VISIT: &str = "auth_proxy_visit";
/// The minimum time between automatic reloads. If the proxy's session ends again sooner, the user is asked first,
/// which prevents a reload loop.
const LEAST_BETWEEN_VISITS: i64 = 30_000;

pub fn return_to_proxy_at_expiry(auth: Auth) {
    let has_ended = memo(move || auth.uses(Method::Proxy) && auth.error() == Some(AuthError::SessionExpired));
    effect(move || {
        // A reload would lose any unfinished work in this tab.
        if has_ended.get()
            && auth.0.waiting_work.get_value().read_untracked().is_none()
            && claim_a_visit().is_some()
        {
            _ = location().reload();
        }
    });
}

fn claim_a_visit() -> Option<()> {
    let storage = storage()?;
    let last: i64 = storage.get_item(LAST_VISIT).ok()?.and_then(|time| time.parse().ok()).unwrap_or_default();
    ((now() - last).abs() > LEAST_BETWEEN_VISITS)
        .then(|| storage.set_item(LAST_VISIT, &now().to_string()).ok())?
}

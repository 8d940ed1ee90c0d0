//! Session expiry: the countdown, renewing or checking the session when it ends, and returning to a proxy's login
//! page. The countdown is only a hint, and the server decides whether a session has ended.

use std::time::Duration;

use gloo_timers::callback::Timeout;
use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::auth::Method;
use picket_base_ui::{
    events::on_window,
    reactive::{effect, memo},
};

use super::handle::Auth;
use crate::{
    state::AuthError,
    store::{Renewal, storage},
};

/// The shortest wait, so that a server which still accepts the session is not asked in a tight loop.
const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
/// The longest wait. Browsers fire a timer of more than 24 days at once.
const DAY: i64 = 86_400_000;

const LAST_RELOAD_KEY: &str = "auth_proxy_visit";
/// The minimum time between automatic reloads. If the proxy's session ends again sooner, the user is asked first,
/// which prevents a reload loop.
const MIN_MILLISECONDS_BETWEEN_RELOADS: i64 = 30_000;

pub(super) fn now() -> i64 {
    js_sys::Date::now() as i64
}

fn time_left(auth: Auth) -> Option<i64> {
    Some(auth.0.state.read().session()?.ends_at? - now())
}

/// Returns the session's remaining milliseconds, updated every second. It is `None` if the session never expires.
pub fn use_time_left(auth: Auth) -> Signal<Option<i64>> {
    let tick = ArcTrigger::new();
    let notify = tick.clone();
    if let Ok(interval) = set_interval_with_handle(move || notify.notify(), Duration::from_secs(1)) {
        on_cleanup(move || interval.clear());
    }
    Signal::derive(move || {
        tick.track();
        time_left(auth)
    })
}

/// Renews the token shortly before it expires, or else asks the server about the session when its time is up.
pub fn refresh_at_expiry(auth: Auth) {
    // After a refusal the cookie is gone, and the token is left to run out.
    let may_renew = move || auth.0.can_renew() && auth.0.browser.get_value().is_remembered;
    // Each run drops the previous run's timer, which cancels it.
    Effect::new(move |_: Option<Option<Timeout>>| {
        let left = time_left(auth)?;
        let act = move || match may_renew() {
            true => spawn_local(async move {
                if auth.client().renew(auth.0.tokens.epoch()).await == Renewal::Refused {
                    auth.refresh();
                }
            }),
            false => auth.refresh(),
        };
        // Renew early, because the browser fetches media by itself and does not retry after a 401.
        let lead = if may_renew() { (left / 5).min(MINUTE) } else { 0 };
        Some(Timeout::new((left - lead).clamp(SECOND, DAY) as u32, act))
    });
    // Timers do not run while a device sleeps.
    on_window(leptos::ev::visibilitychange, move |_| {
        if !document().hidden() && auth.is_signed_in() {
            auth.refresh();
        }
    });
}

/// Reloads the page when a proxy's session ends, because only a page load reaches the proxy's login page.
pub fn return_to_proxy_at_expiry(auth: Auth) {
    let has_ended = memo(move || auth.uses(Method::Proxy) && auth.error() == Some(AuthError::SessionExpired));
    effect(move || {
        // A reload would lose any unfinished work in this tab.
        if has_ended.get()
            && auth.0.unfinished_work.get_value().read_untracked().is_none()
            && claim_reload().is_some()
        {
            _ = location().reload();
        }
    });
}

fn claim_reload() -> Option<()> {
    let storage = storage()?;
    let last: i64 =
        storage.get_item(LAST_RELOAD_KEY).ok()?.and_then(|time| time.parse().ok()).unwrap_or_default();
    ((now() - last).abs() > MIN_MILLISECONDS_BETWEEN_RELOADS)
        .then(|| storage.set_item(LAST_RELOAD_KEY, &now().to_string()).ok())?
}

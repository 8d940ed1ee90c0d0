//! Token renewal, which exchanges a remembered device's cookie for a new bearer token. Calls that wait share one
//! renewal, and only one tab renews at a time.

use futures::channel::oneshot;
use gloo_timers::future::TimeoutFuture;
use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::auth::TokenReply;
use picket_base_ui::{navigation::base_path, reactive::Task};

use super::handle::Client;
use crate::{
    state::AuthEvent,
    store::{Lock, Renewal, TabMessage, installed_app},
};

/// The delays between attempts. After the last attempt, the waiting calls fail with an outage.
const RETRY_DELAYS_MILLISECONDS: [u32; 3] = [500, 2000, 4000];

impl Client {
    /// Renews the token of that `epoch`, unless it has already been replaced.
    pub(crate) fn renew(self, epoch: u32) -> Task<Renewal> {
        let (store, (sender, receiver)) = (self.store, oneshot::channel());
        store.awaiting_renewal.write_value().push(sender);
        if store.awaiting_renewal.read_value().len() == 1 {
            // This runs as its own task, because the call that started it may be dropped.
            spawn_local(async move {
                store.dispatch(AuthEvent::RenewalStarted);
                let outcome = self.renew_under_lock(epoch).await;
                // After a success, this changes nothing.
                store.dispatch(AuthEvent::RenewalFailed);
                store.awaiting_renewal.write_value().drain(..).for_each(|sender| _ = sender.send(outcome));
            });
        }
        Box::pin(async move { receiver.await.unwrap_or(Renewal::Outage) })
    }

    async fn renew_under_lock(self, epoch: u32) -> Renewal {
        let store = self.store;
        // Meanwhile, another tab may share its new token or sign out.
        let superseded = || {
            (epoch != store.tokens.epoch())
                .then(|| store.tokens.token().map_or(Renewal::Refused, |_| Renewal::Done))
        };
        // Without Web Locks, several tabs may send the same cookie at once, which the server allows.
        let _lock = Lock::take(&format!("auth:{}", base_path())).await;
        if let Some(outcome) = superseded() {
            return outcome;
        }
        let mut reply = self.refresh_token().await;
        for pause in RETRY_DELAYS_MILLISECONDS {
            if reply.as_ref().is_err_and(|error| !error.is_unauthorized()) && superseded().is_none() {
                TimeoutFuture::new(pause).await;
                reply = self.refresh_token().await;
            }
        }
        superseded().unwrap_or_else(|| match reply {
            Ok(TokenReply { access_token, expires_in, .. }) => {
                installed_app::note_own_device();
                store.tokens.replace(Some(access_token.clone()));
                store.tabs.send(&TabMessage::SignedIn(Some(access_token)));
                // The server counts whole seconds.
                let ends_at = js_sys::Date::now() as i64 + (expires_in as i64 - 1) * 1000;
                store.dispatch(AuthEvent::RenewalSucceeded { ends_at });
                Renewal::Done
            }
            Err(error) if error.is_unauthorized() => {
                store.browser.write_value().is_remembered = false;
                Renewal::Refused
            }
            Err(_) => Renewal::Outage,
        })
    }
}

//! The frame of a settings page. After each change it reloads the page's lists, and shows a toast or a new secret.

use leptos::prelude::*;
use picket_base_ui::{
    components::{Button, CopyButton, Dialog, Page, Toasts, use_toasts},
    reactive::{Fetched, effect},
};

use crate::{
    client::Client,
    context::{Auth, use_auth},
    widgets::styled,
};

pub enum Outcome {
    Done(&'static str),
    /// The change made a secret, of which the server keeps only a hash.
    Secret(ShownOnce),
}

#[derive(Clone, Copy)]
pub struct Changes {
    pub(super) count: RwSignal<u32>,
    secret: RwSignal<Option<ShownOnce>>,
    auth: Auth,
    toasts: Toasts,
}

#[component]
pub fn SettingsPage(title: &'static str, children: Children) -> impl IntoView {
    let secret = RwSignal::new(None);
    provide_context(Changes { count: RwSignal::new(0), secret, auth: use_auth(), toasts: use_toasts() });
    styled(view! {
        <Page title>{children()}</Page>
        <ShownOnceDialog secret />
    })
}

pub fn use_changes() -> Changes {
    expect_context()
}

impl Changes {
    /// Runs `call` now and after each change. It also runs when the signed-in user, or a signal that `call` reads,
    /// changes.
    pub fn load<F>(self, call: impl Fn(Client) -> F + 'static) -> Fetched<F::Output>
    where
        F: Future<Output: Clone> + 'static,
    {
        Fetched::new(move || {
            let _dependencies = (self.count.get(), self.auth.identity());
            call(self.auth.client())
        })
    }

    pub fn announce(self, outcome: Outcome) {
        match outcome {
            Outcome::Done(message) => self.toasts.done(message),
            Outcome::Secret(secret) => _ = self.secret.try_set(Some(secret)),
        }
        self.count.try_update(|count| *count += 1);
        self.auth.refresh(); // The change may have been to our own roles or factors.
    }
}

/// A new token, link or set of recovery codes, which can be shown only once.
#[derive(Clone, Default)]
pub struct ShownOnce {
    pub title: &'static str,
    pub advice: String,
    pub text: String,
}

#[component]
fn ShownOnceDialog(secret: RwSignal<Option<ShownOnce>>) -> impl IntoView {
    let open = RwSignal::new(false);
    effect(move || open.set(secret.read().is_some()));
    let shown = move || secret.get().unwrap_or_default();
    view! {
        <Dialog title=move || shown().title open must_be_answered=true>
            <div class="stack">
                <p>{shown().advice}</p>
                <code class="secret">{shown().text}</code>
                <div class="actions">
                    <CopyButton text=shown().text />
                    <Button label="Done" on_press=move || secret.set(None) />
                </div>
            </div>
        </Dialog>
    }
}

//! Toasts: short messages at the bottom of the window, which outlive the page that showed them.

use std::{sync::Arc, time::Duration};

use leptos::prelude::*;

use super::{
    button::{Button, Look},
    icon::Icon,
};

const MAX_TOASTS: usize = 3;
const TIME_TO_READ: Duration = Duration::from_secs(5);
const TIME_TO_ACT: Duration = Duration::from_secs(15);

#[derive(Clone)]
struct Toast {
    id: u32,
    text: String,
    icon: Icon,
    /// A button's label, and what it does.
    offer: Option<(&'static str, Action)>,
}

type Action = Arc<dyn Fn() + Send + Sync>;

#[derive(Clone, Copy, Default)]
pub struct Toasts {
    shown: RwSignal<Vec<Toast>>,
    last_id: StoredValue<u32>,
}

pub fn provide_toasts() {
    provide_context(Toasts::default());
}

pub fn use_toasts() -> Toasts {
    expect_context()
}

impl Toasts {
    pub fn done(self, text: impl Into<String>) {
        self.add(text.into(), Icon::CHECK, None);
    }

    pub fn failed(self, text: impl Into<String>) {
        self.add(text.into(), Icon::ALERT, None);
    }

    /// Shows a toast with a button. It replaces any other toast whose button has this `label`.
    pub fn offer(
        self,
        text: String,
        icon: Icon,
        label: &'static str,
        act: impl Fn() + Send + Sync + 'static,
    ) {
        self.withdraw(label);
        self.add(text, icon, Some((label, Arc::new(act))));
    }

    pub fn withdraw(self, label: &str) {
        self.shown.try_update(|shown| {
            shown.retain(|toast| toast.offer.as_ref().is_none_or(|offer| offer.0 != label))
        });
    }

    pub fn clear(self) {
        self.shown.set(Vec::new());
    }

    fn add(self, text: String, icon: Icon, offer: Option<(&'static str, Action)>) {
        let lifetime = if icon == Icon::CHECK && offer.is_none() { TIME_TO_READ } else { TIME_TO_ACT };
        self.last_id.update_value(|id| *id += 1);
        let id = self.last_id.get_value();
        self.shown.update(|shown| {
            shown.push(Toast { id, text, icon, offer });
            shown.drain(..shown.len().saturating_sub(MAX_TOASTS));
        });
        set_timeout(move || self.dismiss(id), lifetime);
    }

    fn dismiss(self, id: u32) {
        self.shown.update(|shown| shown.retain(|toast| toast.id != id));
    }
}

#[component]
pub fn ToastList() -> impl IntoView {
    let toasts = use_toasts();
    view! {
        <section class="toasts" aria-label="Notifications" aria-live="polite">
            <For each=move || toasts.shown.get() key=|toast| toast.id let:toast>
                <ToastView toast />
            </For>
        </section>
    }
}

#[component]
fn ToastView(toast: Toast) -> impl IntoView {
    let toasts = use_toasts();
    let Toast { id, text, icon, offer } = toast;
    let offer = offer.map(|(label, act)| {
        let on_press = move || {
            toasts.dismiss(id);
            act();
        };
        view! { <Button label look=Look::Quiet on_press /> }
    });
    view! {
        <div class="toast">
            {icon.view()}
            <p>{text}</p>
            {offer}
            <Button
                label="Dismiss"
                icon=Icon::CLOSE
                look=Look::IconOnly
                on_press=move || toasts.dismiss(id)
            />
        </div>
    }
}

//! Short messages at the foot of the window, which outlive the page that raised them.

use std::{sync::Arc, time::Duration};

use leptos::prelude::*;

use super::{Button, Icon, Look};

const MOST_AT_ONCE: usize = 3;
const TIME_TO_READ: Duration = Duration::from_secs(5);
const TIME_TO_ACT: Duration = Duration::from_secs(15);

#[derive(Clone)]
struct Toast {
    id: u32,
    text: String,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Done,
    Failed,
    Undoable(Arc<dyn Fn() + Send + Sync>),
}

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
        self.add(text.into(), Kind::Done, TIME_TO_READ);
    }

    pub fn failed(self, text: impl Into<String>) {
        self.add(text.into(), Kind::Failed, TIME_TO_ACT);
    }

    pub fn undoable(self, text: String, undo: impl Fn() + Send + Sync + 'static) {
        self.add(text, Kind::Undoable(Arc::new(undo)), TIME_TO_ACT);
    }

    pub fn clear(self) {
        self.shown.set(Vec::new());
    }

    fn add(self, text: String, kind: Kind, lifetime: Duration) {
        self.last_id.update_value(|id| *id += 1);
        let id = self.last_id.get_value();
        self.shown.update(|shown| {
            shown.push(Toast { id, text, kind });
            shown.drain(..shown.len().saturating_sub(MOST_AT_ONCE));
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
    let Toast { id, text, kind } = toast;
    let icon = if matches!(kind, Kind::Failed) { Icon::ALERT } else { Icon::CHECK };
    let undo = match kind {
        Kind::Undoable(undo) => Some(move || {
            undo();
            toasts.dismiss(id);
        }),
        _ => None,
    };
    view! {
        <div class="toast">
            {icon.view()}
            <p>{text}</p>
            {undo.map(|undo| view! { <Button label="Undo" look=Look::Quiet on_press=undo /> })}
            <Button
                label="Dismiss"
                icon=Icon::CLOSE
                look=Look::IconOnly
                on_press=move || toasts.dismiss(id)
            />
        </div>
    }
}

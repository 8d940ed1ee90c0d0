//! A token, a link or recovery codes, at the one moment when they can be read.

use leptos::{prelude::*, task::spawn_local};
use picket_base_ui::{
    clipboard::copy_text,
    components::{Button, Dialog, Icon, Look},
    reactive::effect,
};

#[derive(Clone, Default)]
pub struct ShownOnce {
    pub title: &'static str,
    pub advice: String,
    pub text: String,
}

#[component]
pub fn ShownOnceDialog(secret: RwSignal<Option<ShownOnce>>) -> impl IntoView {
    let open = RwSignal::new(false);
    effect(move || open.set(secret.read().is_some()));
    let shown = move || secret.get().unwrap_or_default();
    view! {
        <Dialog title=move || shown().title open>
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

/// It answers in its own label, because a toast would be behind the dialog.
#[component]
fn CopyButton(text: String) -> impl IntoView {
    let label = RwSignal::new("Copy");
    let copy = move || {
        let text = text.clone();
        spawn_local(async move {
            label.try_set(if copy_text(&text).await.is_ok() { "Copied" } else { "Copy it by hand" });
        });
    };
    view! { <Button label=move || label.get() icon=Icon::COPY look=Look::Primary on_press=copy /> }
}

//! A token, a link or recovery codes, at the one moment when they can be read.

use leptos::prelude::*;
use picket_base_ui::{
    components::{Button, CopyButton, Dialog},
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

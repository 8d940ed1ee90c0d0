//! A button that puts text on the clipboard.

use leptos::{prelude::*, task::spawn_local};

use super::{Button, Icon, Look};
use crate::clipboard::copy_text;

/// A button that copies text. It reports the result in its own label, because a toast would be behind the dialog.
#[component]
pub fn CopyButton(text: String, #[prop(default = "Copy")] label: &'static str) -> impl IntoView {
    let label = RwSignal::new(label);
    let copy = move || {
        let text = text.clone();
        spawn_local(async move {
            label.try_set(if copy_text(&text).await.is_ok() { "Copied" } else { "Copy it by hand" });
        });
    };
    view! { <Button label=move || label.get() icon=Icon::COPY look=Look::Primary on_press=copy /> }
}

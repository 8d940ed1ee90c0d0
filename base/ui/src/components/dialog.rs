//! A modal dialog. The browser's own element traps focus, closes on Escape, and gives focus back.

use leptos::{
    html,
    prelude::*,
    web_sys::{Event, HtmlDialogElement},
};

use super::{
    button::{Button, Look},
    field::unique_id,
    icon::Icon,
};
use crate::reactive::{effect, live, memo};

/// A modal dialog, whose children are rebuilt each time it opens.
#[component]
pub fn Dialog(
    #[prop(into)] title: TextProp,
    open: RwSignal<bool>,
    /// Disables Escape and hides the Close button, for content that cannot be shown again.
    #[prop(optional)]
    must_be_answered: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    let title_id = unique_id("dialog");
    let is_open = memo(move || open.get());
    let is_shown = StoredValue::new(false);
    let show = move |dialog: HtmlDialogElement| {
        if is_open.try_get_untracked() == Some(true) {
            is_shown.set_value(dialog.show_modal().is_ok());
        }
    };
    effect(move || match (dialog.get(), is_open.get()) {
        // Wait one frame, so that the children exist and can take the focus.
        (Some(dialog), true) => request_animation_frame(move || show(dialog)),
        (Some(dialog), false) => {
            is_shown.set_value(false);
            dialog.close();
        }
        (None, _) => {}
    });
    // This event comes a moment late, when the dialog may have been opened again.
    let on_close = move |event: Event| {
        let dialog = event_target::<HtmlDialogElement>(&event);
        if is_shown.try_get_value() == Some(true) && !dialog.open() {
            // Browsers close it at a second Escape, whatever the page says.
            if must_be_answered { show(dialog) } else { open.set(false) }
        }
    };
    let on_cancel =
        move |event: Event| if must_be_answered { event.prevent_default() } else { open.set(false) };
    view! {
        <dialog
            node_ref=dialog
            class="dialog"
            aria-labelledby=title_id.clone()
            on:cancel=on_cancel
            on:close=on_close
        >
            <div class="dialog-head">
                <h2 id=title_id.clone()>{live(move || title.get().to_string())}</h2>
                {(!must_be_answered).then(|| view! {
                    <Button label="Close" icon=Icon::CLOSE look=Look::IconOnly on_press=move || open.set(false) />
                })}
            </div>
            {live(move || is_open.get().then(|| untrack(|| children())))}
        </dialog>
    }
}

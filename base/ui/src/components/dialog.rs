//! A modal dialog. The browser's own element traps focus, closes on Escape, and gives focus back.

use leptos::{html, prelude::*};

use super::{Button, Icon, Look, unique_id};

/// The children are built afresh at each opening.
#[component]
pub fn Dialog(#[prop(into)] title: TextProp, open: RwSignal<bool>, children: ChildrenFn) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    let title_id = unique_id("dialog");
    let is_open = Memo::new(move |_| open.get());
    Effect::new(move || match (dialog.get(), is_open.get()) {
        // A moment later, when the children are there to take the focus.
        (Some(dialog), true) => request_animation_frame(move || _ = dialog.show_modal()),
        (Some(dialog), false) => dialog.close(),
        (None, _) => {}
    });
    view! {
        <dialog
            node_ref=dialog
            class="dialog"
            aria-labelledby=title_id.clone()
            on:close=move |_| _ = open.try_set(false)
        >
            <div class="dialog-head">
                <h2 id=title_id.clone()>{move || title.get().to_string()}</h2>
                <Button label="Close" icon=Icon::CLOSE look=Look::IconOnly on_press=move || open.set(false) />
            </div>
            {move || is_open.get().then(|| untrack(|| children()))}
        </dialog>
    }
}

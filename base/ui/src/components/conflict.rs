//! The notice above a form that was drawn again because its save met someone else's change.

use leptos::{html, prelude::*};

use super::Icon;

/// It takes the focus, since the button that had it is gone. That also scrolls it into view.
#[component]
pub fn ConflictNotice(
    /// The server's words, which end without a full stop.
    cause: String,
) -> impl IntoView {
    let notice = NodeRef::<html::P>::new();
    notice.on_load(|notice| _ = notice.focus());
    view! {
        <p node_ref=notice class="note warning conflict" role="alert" tabindex="-1">
            {Icon::ALERT.view()}
            <span>{format!("{cause}. These are the current values.")}</span>
        </p>
    }
}

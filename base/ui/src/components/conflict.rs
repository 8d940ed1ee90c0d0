//! The notice above a form that was drawn again because its save met someone else's change.

use leptos::{html, prelude::*};

use super::Icon;

/// The notice above a form that was redrawn because its save conflicted with someone else's change. It takes the
/// focus, since the button that had it is gone. That also scrolls it into view.
#[component]
pub fn ConflictNotice(
    /// The server's message, which has no final full stop.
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

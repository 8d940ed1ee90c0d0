//! The buttons that act on the selected pictures.

use leptos::prelude::*;
use picket_api::{auth::Permission, library::Selection};
use picket_auth_leptos::use_auth;
use picket_base_ui::reactive::When;

use super::{bulk_details::EditDetails, bulk_tags::EditTags};
use crate::{
    browser::{download::download_by_post, focus::is_focus_on, shortcuts::use_shortcut},
    client::use_client,
    components::{Button, Icon, Look, use_toasts},
    library::{Listing, use_library},
    sharing::ShareButton,
};

#[component]
pub fn BulkActions(listing: Listing) -> impl IntoView {
    let (auth, client, toasts) = (use_auth(), use_client(), use_toasts());
    let download = move || {
        let fields = match listing.selection() {
            Selection { ids: Some(ids), .. } => vec![("ids", ids.join(","))],
            Selection { q, except, .. } => vec![("q", q.unwrap_or_default()), ("except", except.join(","))],
        };
        if download_by_post(&client.url("images/archive"), &fields).is_err() {
            toasts.failed("The browser did not start the download.");
        }
    };
    view! {
        <When is=move || auth.can(Permission::Edit)>
            <ShareButton selection=Signal::derive(move || listing.selection()) />
            <EditTags listing />
            <EditDetails listing />
        </When>
        <Button label="Download" icon=Icon::DOWNLOAD look=Look::Quiet on_press=download />
        <When is=move || auth.can(Permission::Delete)><Delete listing /></When>
    }
}

#[component]
fn Delete(listing: Listing) -> impl IntoView {
    let library = use_library();
    let busy = RwSignal::new(false);
    let delete = move || {
        if !busy.get() {
            busy.set(true);
            let selection = listing.selection();
            library.queue(Box::pin(async move {
                library.move_to_trash(selection).await;
                busy.try_set(false);
            }));
        }
    };
    use_shortcut("Delete", delete);
    // Backspace deletes only on a tile. Elsewhere, the user may wrongly think that a field has the focus.
    use_shortcut("Backspace", move || _ = is_focus_on(".tile *").then(delete));
    view! { <Button label="Delete" icon=Icon::TRASH look=Look::Quiet on_press=delete /> }
}

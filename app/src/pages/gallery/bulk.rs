//! What can be done with the selected pictures.

use leptos::{prelude::*, task::spawn_local};
use picket_api::{
    auth::Permission,
    library::{BulkTagChange, Selection},
};
use picket_auth_leptos::use_auth;

use super::bulk_details::EditDetails;
use crate::{
    browser::{download::download_by_post, events::use_shortcut},
    client::{BulkEdit, use_client},
    components::{BulkEditForm, Button, Dialog, Icon, Look, TagField, use_toasts},
    format,
    library::{Listing, split_tags, use_library},
    sharing::ShareButton,
};

#[component]
pub fn BulkActions(listing: Listing) -> impl IntoView {
    let (auth, client, toasts) = (use_auth(), use_client(), use_toasts());
    let download = move || {
        let (name, value) = match listing.selection() {
            Selection { ids: Some(ids), .. } => ("ids", ids.join(",")),
            Selection { q, .. } => ("q", q.unwrap_or_default()),
        };
        if download_by_post(&client.url("images/archive"), name, &value).is_err() {
            toasts.failed("The browser did not start the download.");
        }
    };
    view! {
        <Show when=move || auth.can(Permission::Edit)>
            <ShareButton selection=Signal::derive(move || listing.selection()) />
            <EditTags listing />
            <EditDetails listing />
        </Show>
        <Button label="Download" icon=Icon::DOWNLOAD look=Look::Quiet on_press=download />
        <Show when=move || auth.can(Permission::Delete)><Delete listing /></Show>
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
            spawn_local(async move {
                library.move_to_trash(selection).await;
                busy.try_set(false);
            });
        }
    };
    use_shortcut("Delete", delete);
    view! { <Button label="Delete" icon=Icon::TRASH look=Look::Quiet on_press=delete /> }
}

#[component]
fn EditTags(listing: Listing) -> impl IntoView {
    let (library, open) = (use_library(), RwSignal::new(false));
    let (add, remove) = (library.draft("tags to add".into()), library.draft("tags to remove".into()));
    let change = Signal::derive(move || {
        let (add, remove) = (split_tags(&add.read()), split_tags(&remove.read()));
        if add.is_empty() && remove.is_empty() {
            return Err("Type a tag to add or to remove.");
        }
        Ok(BulkEdit::Tags(BulkTagChange { selection: listing.selection(), add, remove }))
    });
    let on_done = move || {
        add.try_set(String::new());
        remove.try_set(String::new());
        open.try_set(false);
    };
    use_shortcut("e", move || open.set(true));
    view! {
        <Button label="Edit tags" icon=Icon::TAG look=Look::Quiet on_press=move || open.set(true) />
        <Dialog title=move || format!("Tags of {}", format::count(listing.selected_count(), "picture")) open>
            <BulkEditForm submit="Apply" change done="Changed the tags of" on_done>
                <TagField id="tags-to-add" label="Add" value=add autofocus=true />
                <TagField id="tags-to-remove" label="Remove" value=remove />
            </BulkEditForm>
        </Dialog>
    }
}

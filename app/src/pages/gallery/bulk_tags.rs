//! The dialog that adds tags to the selected pictures, and removes tags from them.

use leptos::prelude::*;
use picket_api::library::{BulkTagChange, TagCount};
use picket_base_ui::reactive::{Fetched, live, live_text};

use crate::{
    browser::shortcuts::use_shortcut,
    client::{BulkEdit, use_client},
    components::{BulkEditForm, Button, Dialog, Icon, Look, TagField},
    format,
    library::{Listing, split_tags, use_library},
};

const MAX_SHOWN: usize = 24;

#[component]
pub fn EditTags(listing: Listing) -> impl IntoView {
    let (drafts, open) = (use_library().drafts, RwSignal::new(false));
    let (add, remove) = (drafts.field("tags to add".into()), drafts.field("tags to remove".into()));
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
                <PresentTags listing remove />
            </BulkEditForm>
        </Dialog>
    }
}

/// Shows the tags that the selected pictures have. Pressing one toggles it in the list to `remove`.
#[component]
fn PresentTags(listing: Listing, remove: RwSignal<String>) -> impl IntoView {
    let client = use_client();
    let present = Fetched::new(move || client.tags_of(&listing.selection()));
    let chip = move |TagCount { name, count, .. }| {
        let tag = StoredValue::new(name.clone());
        let is_marked = move || split_tags(&remove.read()).contains(&tag.read_value());
        let toggle = move |_| {
            let mut tags = split_tags(&remove.read());
            if is_marked() {
                tags.retain(|other| *other != *tag.read_value())
            } else {
                tags.push(tag.get_value())
            }
            remove.set(tags.join(", "));
        };
        view! {
            <button type="button" class="chip" aria-pressed=live_text(move || is_marked().to_string()) on:click=toggle>
                {name} " " <span class="count">{format::grouped(count)}</span>
            </button>
        }
        .into_any()
    };
    let content = move || {
        let tags = present.get().transpose().map_err(|error| error.detail);
        let message = match &tags {
            Err(reason) => reason.clone(),
            Ok(None) => "Looking at their tags…".into(),
            Ok(Some(tags)) if tags.is_empty() => "They have no tags yet.".into(),
            Ok(Some(tags)) if tags.len() > MAX_SHOWN => format!(
                "The commonest of their {}. Press one to remove it.",
                format::count(tags.len() as u64, "tag")
            ),
            Ok(Some(_)) => "The tags that they have. Press one to remove it.".into(),
        };
        let chips = Vec::from_iter(tags.into_iter().flatten().flatten().take(MAX_SHOWN).map(chip));
        view! { <p class="hint">{message}</p> <div class="chips">{chips}</div> }
    };
    view! { <div class="present-tags" role="group" aria-label="Their tags">{live(content)}</div> }
}

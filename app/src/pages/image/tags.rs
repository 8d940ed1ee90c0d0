//! A picture's tags as chips, editable by those who may.

use leptos::{ev::SubmitEvent, prelude::*};
use picket_api::{
    auth::Permission,
    library::{Image, TagChange},
};
use picket_base_ui::navigation::href;

use crate::{
    browser::events::{focus, use_shortcut},
    client::{ApiResult, use_client},
    components::{Alert, Button, Icon, Look, Submission, TagInput},
    library::{Syntax, split_tags, tag_path, use_library},
};

const INPUT_ID: &str = "new-tags";

#[component]
pub fn Tags(image: Image) -> impl IntoView {
    let (client, library) = (use_client(), use_library());
    let can_edit = image.permissions.contains(&Permission::Edit);
    let typed = library.draft(format!("tags of {}", image.id));
    let (id, tags, submission) =
        (StoredValue::new(image.id), RwSignal::new(image.tags), Submission::default());

    // Adding and removing, never replacing, so that two people's edits do not undo each other.
    let change = move |change: TagChange, sent_text: String| {
        let id = id.get_value();
        submission.run(async move {
            tags.try_set(client.change_tags(&id, &change).await?.tags);
            // Whatever was typed while we waited stays.
            typed.try_update(|text| *text = text.strip_prefix(&sent_text).unwrap_or(text).to_owned());
            library.mark_changed();
            ApiResult::Ok(())
        });
    };
    let add = move || {
        let add = split_tags(&typed.read());
        if !add.is_empty() {
            change(TagChange { add, ..Default::default() }, typed.get());
        }
    };
    let remove = Callback::new(move |tag| {
        change(TagChange { remove: vec![tag], ..Default::default() }, String::new())
    });
    view! {
        <section class="picture-tags" aria-label="Tags">
            <ul class="chips">
                <For each=move || tags.get() key=String::clone let:tag>
                    <Chip tag remove=can_edit.then_some(remove) />
                </For>
            </ul>
            <Show when=move || tags.read().is_empty()><p class="hint">"No tags yet."</p></Show>
            {can_edit.then(|| view! { <AddTags typed add /> })}
            <Alert message=submission.error />
        </section>
    }
}

#[component]
fn Chip(tag: String, remove: Option<Callback<String>>) -> impl IntoView {
    let remove_button = remove.map(|remove| {
        let tag = tag.clone();
        let label = format!("Remove tag {tag}");
        view! {
            <Button label icon=Icon::CLOSE look=Look::IconOnly on_press=move || remove.run(tag.clone()) />
        }
    });
    let link = href(&tag_path(&tag));
    view! { <li class="chip"><a href=link>{tag}</a> {remove_button}</li> }
}

#[component]
fn AddTags(typed: RwSignal<String>, #[prop(into)] add: Callback<()>) -> impl IntoView {
    use_shortcut("e", || focus(INPUT_ID));
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        add.run(());
    };
    view! {
        <form class="inline-form" on:submit=on_submit>
            <label for=INPUT_ID class="visually-hidden">"Add tags"</label>
            <TagInput id=INPUT_ID value=typed syntax=Syntax::List placeholder="Add tags" on_pick=add />
            <button type="submit" class="button">"Add"</button>
        </form>
    }
}

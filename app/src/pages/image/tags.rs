//! Shows a picture's tags, and lets editors change them. The input keeps its focus from one picture to the next, for
//! tagging many in a row.

use leptos::{
    ev::{KeyboardEvent, SubmitEvent},
    prelude::*,
};
use picket_api::library::{Image, TagChange};
use picket_base_ui::{
    navigation::href,
    reactive::{When, effect, live, memo},
};

use super::state::ViewerState;
use crate::{
    browser::focus::focus,
    client::is_conflict,
    components::{Alert, Button, Checkbox, Icon, Look, SuggestionSource, TagInput},
    library::{Library, Syntax, join_tags, split_tags, tag_path, use_library},
};

const INPUT_ID: &str = "new-tags";

pub fn focus_tags() {
    focus(format!("#{INPUT_ID}"));
}

#[derive(Clone, Copy)]
struct Tagging {
    state: ViewerState,
    image: Memo<Image>,
    library: Library,
    typed: RwSignal<String>,
    error: RwSignal<Option<String>>,
}

#[component]
pub fn Tags(state: ViewerState, image: Memo<Image>, can_edit: Memo<bool>) -> impl IntoView {
    let tagging = Tagging {
        state,
        image,
        library: use_library(),
        typed: RwSignal::default(),
        error: RwSignal::default(),
    };
    let chip = move |tag: String| {
        let (link, name) = (href(&tag_path(&tag)), tag.clone());
        let button = can_edit.get().then(|| {
            let label = format!("Remove tag {tag}");
            let remove = move || {
                // Move the focus, because this button is about to be removed.
                focus(".details".into());
                tagging.change(TagChange { remove: vec![tag.clone()], ..Default::default() });
            };
            view! { <Button label icon=Icon::CLOSE look=Look::IconOnly on_press=remove /> }
        });
        view! { <li class="chip"><a href=link>{name}</a> {button}</li> }.into_any()
    };
    // No tag holds a comma.
    let tags = memo(move || image.read().tags.join(","));
    view! {
        <section class="picture-tags" aria-label="Tags">
            <When is=can_edit><AddTags tagging /></When>
            <Alert message=tagging.error />
            <ul class="chips">{live(move || Vec::from_iter(tags.read().split_terminator(',').map(String::from).map(chip)))}</ul>
            <When is=move || tags.read().is_empty()><p class="hint">"No tags yet."</p></When>
        </section>
    }
}

#[component]
fn AddTags(tagging: Tagging) -> impl IntoView {
    let Tagging { state, library, typed, error, .. } = tagging;
    effect(move || {
        typed.set(library.drafts.get(&draft_key(&state.id.read())).unwrap_or_default());
        error.set(None);
    });
    let keep_draft = move || {
        library.drafts.set(&draft_key(&state.id.read()), Some(typed.get()).filter(|text| !text.is_empty()))
    };
    let moves_on = RwSignal::new(state.search.read_untracked().query.contains("is:untagged"));
    let add = move || {
        let add = split_tags(&std::mem::take(&mut *typed.write()));
        keep_draft();
        if !add.is_empty() {
            tagging.change(TagChange { add, ..Default::default() });
        }
        _ = moves_on.get() && state.step(1);
    };
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        add();
    };
    // In an empty field, the arrow keys move between pictures.
    let on_keydown = move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowLeft" if typed.read().is_empty() => _ = state.step(-1),
        "ArrowRight" if typed.read().is_empty() => _ = state.step(1),
        _ => {}
    };
    view! {
        <form class="inline-form" on:submit=on_submit on:input=move |_| keep_draft() on:keydown=on_keydown>
            <label for=INPUT_ID class="visually-hidden">"Add tags"</label>
            <TagInput id=INPUT_ID value=typed hints=SuggestionSource::Tags(Syntax::List) placeholder="Add tags" on_pick=add />
            <button type="submit" class="button">"Add"</button>
        </form>
        <Checkbox label="Then go to the next picture" checked=moves_on />
    }
}

impl Tagging {
    /// Queues a change of tags. If it fails, the added tags go back into that picture's field.
    fn change(self, change: TagChange) {
        let (Self { state, library, typed, error, .. }, shown) = (self, self.image.get());
        let id = shown.id.clone();
        error.set(None);
        library.queue(Box::pin(async move {
            let Err(failure) = library.retag(&shown, &change).await else { return };
            let text =
                join_tags(&change.add.join(", "), &library.drafts.get(&draft_key(&id)).unwrap_or_default());
            library.drafts.set(&draft_key(&id), Some(text.clone()));
            if state.id.try_get_untracked() == Some(id)
                && typed.try_set(text).is_none()
                && !failure.is_unauthorized()
            {
                let current = if is_conflict(&failure) { ". These are its current tags." } else { "" };
                error.set(Some(failure.detail + current));
            } else {
                library.report(&failure);
            }
        }));
    }
}

fn draft_key(id: &str) -> String {
    format!("tags of {id}")
}

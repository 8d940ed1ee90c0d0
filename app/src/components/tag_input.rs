//! A text box that suggests tags as you type, after the ARIA combobox pattern.

use gloo_timers::future::TimeoutFuture;
use leptos::{ev::KeyboardEvent, prelude::*};
use picket_api::{
    library::TagCount,
    suggestions::{Suggestion, SuggestionKind},
};
use picket_base_ui::reactive::{latest, live, live_text};

use crate::{
    browser::focus::drop_focus,
    client::{Client, use_client},
    format,
    library::Syntax,
};

const MAX_TAGS: usize = 8;
const TYPING_PAUSE_MILLISECONDS: u32 = 120;

#[derive(Clone, Copy)]
pub enum SuggestionSource {
    Tags(Syntax),
    /// Suggests tags, dates and words, each as a complete search.
    Searches,
}

/// A text box with suggestions. Put it in a form, and name it with a `<label for=id>`. Enter submits the form,
/// unless it picks a suggestion.
#[component]
pub fn TagInput(
    id: &'static str,
    value: RwSignal<String>,
    hints: SuggestionSource,
    placeholder: &'static str,
    #[prop(optional)] autofocus: bool,
    /// Called once a suggestion has been put in.
    #[prop(optional, into)]
    on_pick: Option<Callback<()>>,
) -> impl IntoView {
    let list = use_suggestions(value, hints);
    let pick = move |index: usize| {
        let Some(picked) = list.all.get().into_iter().nth(index) else { return };
        value.set(picked.q);
        list.close();
        on_pick.inspect(|on_pick| on_pick.run(()));
    };
    let on_keydown = move |event: KeyboardEvent| {
        if event.is_composing() {
            return;
        }
        match (event.key().as_str(), list.highlighted.get()) {
            ("ArrowDown", _) => list.step(1),
            ("ArrowUp", _) => list.step(-1),
            ("Enter" | "Tab", Some(index)) => pick(index),
            ("Escape", _) if list.is_open() => list.close(),
            // Leave the field, so that the page's shortcuts work again.
            ("Escape", _) => return drop_focus(),
            ("Enter", None) => return list.close(),
            _ => return,
        }
        event.prevent_default();
    };
    let option = move |(index, Suggestion { label, kind, count, .. })| {
        let message = match kind {
            SuggestionKind::Tag => label,
            SuggestionKind::Date => format!("Taken: {label}"),
            SuggestionKind::Text => format!("Any text with “{label}”"),
        };
        view! {
            <li
                id=format!("{id}-{index}")
                role="option"
                aria-selected=live_text(move || (list.highlighted.get() == Some(index)).to_string())
                on:click=move |_| pick(index)
            >
                <span>{message}</span>
                " "
                <span class="count">{format::grouped(count)}</span>
            </li>
        }
    };
    view! {
        <div class="input tag-input">
            <input
                id=id
                type="text"
                role="combobox"
                autocomplete="off"
                autocapitalize="none"
                spellcheck="false"
                autofocus=autofocus
                placeholder=placeholder
                aria-autocomplete="list"
                aria-controls=format!("{id}-list")
                aria-expanded=live_text(move || list.is_open().to_string())
                aria-activedescendant=move || list.highlighted.get().map(|index| format!("{id}-{index}"))
                prop:value=value
                on:input=move |event| {
                    value.set(event_target_value(&event));
                    list.is_wanted.set(true);
                }
                on:keydown=on_keydown
                on:blur=move |_| list.close()
            />
            // Pressing an option must not take the focus, or the list would close before the click.
            <ul
                id=format!("{id}-list")
                role="listbox"
                aria-label="Suggestions"
                hidden=move || !list.is_open()
                on:mousedown=|event| event.prevent_default()
            >
                {live(move || list.all.get().into_iter().enumerate().map(option).collect_view())}
            </ul>
        </div>
    }
}

/// A labelled field for a list of tags.
#[component]
pub fn TagField(
    id: &'static str,
    label: &'static str,
    value: RwSignal<String>,
    #[prop(optional)] autofocus: bool,
) -> impl IntoView {
    view! {
        <div class="field">
            <label for=id>{label}</label>
            <TagInput id value autofocus hints=SuggestionSource::Tags(Syntax::List) placeholder="Separate tags with commas" />
        </div>
    }
}

#[derive(Clone, Copy, Default)]
struct Suggestions {
    is_wanted: RwSignal<bool>,
    /// The suggestions. The `q` of each is the text that the box would have if it were picked.
    all: RwSignal<Vec<Suggestion>>,
    highlighted: RwSignal<Option<usize>>,
}

fn use_suggestions(value: RwSignal<String>, hints: SuggestionSource) -> Suggestions {
    let (client, list) = (use_client(), Suggestions::default());
    latest(move || {
        let typed = value.get();
        list.highlighted.set(None);
        if typed.trim().is_empty() || !list.is_wanted.get() {
            list.all.set(Vec::new());
            return None;
        }
        Some(Box::pin(async move {
            TimeoutFuture::new(TYPING_PAUSE_MILLISECONDS).await;
            let all = match hints {
                SuggestionSource::Tags(syntax) => tags_for(client, &typed, syntax).await,
                SuggestionSource::Searches => client.suggestions(&typed).await.unwrap_or_default(),
            };
            list.highlighted.set(None);
            list.all.set(all);
        }))
    });
    list
}

async fn tags_for(client: Client, typed: &str, syntax: Syntax) -> Vec<Suggestion> {
    let part = syntax.unfinished(typed);
    let tags = if part.is_empty() {
        Vec::new()
    } else {
        client.tags(part, MAX_TAGS, false).await.unwrap_or_default()
    };
    // A list that only repeats what was typed would cover the form's button for nothing.
    let adds_something = tags.iter().any(|tag| tag.name != part);
    let suggestion = |TagCount { name, count, .. }| Suggestion {
        q: syntax.complete(typed, &name),
        label: name,
        kind: SuggestionKind::Tag,
        count,
    };
    tags.into_iter().filter(|_| adds_something).map(suggestion).collect()
}

impl Suggestions {
    fn is_open(self) -> bool {
        !self.all.read().is_empty()
    }

    fn close(self) {
        // Also called by the blur of an input that is being removed.
        self.is_wanted.try_set(false);
    }

    /// Moves the highlight, passing through "none" at either end.
    fn step(self, by: isize) {
        let stops = self.all.read().len() + 1;
        let current = self.highlighted.get().map_or(0, |index| index + 1);
        self.highlighted.set(((current + stops).saturating_add_signed(by) % stops).checked_sub(1));
    }
}

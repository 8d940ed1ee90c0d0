//! A text box that suggests tags as you type, after the ARIA combobox pattern.

use gloo_timers::future::TimeoutFuture;
use leptos::{ev::KeyboardEvent, prelude::*, task::spawn_local_scoped_with_cancellation};
use picket_api::library::TagCount;
use web_sys::HtmlElement;

use crate::{client::use_client, format, library::Syntax};

const MOST_SUGGESTIONS: usize = 8;
const TYPING_PAUSE_MILLISECONDS: u32 = 120;

/// Put it in a form: Enter submits, unless it picks a suggestion. A `<label for=id>` names it.
#[component]
pub fn TagInput(
    id: &'static str,
    value: RwSignal<String>,
    syntax: Syntax,
    placeholder: &'static str,
    #[prop(optional)] autofocus: bool,
    /// Called once a suggestion has been put in.
    #[prop(optional, into)]
    on_pick: Option<Callback<()>>,
) -> impl IntoView {
    let list = use_suggestions(value, syntax);
    let pick = move |index: usize| {
        let Some(tag) = list.tags.get().into_iter().nth(index) else { return };
        value.set(syntax.complete(&value.get(), &tag.name));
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
            // Out of the field, so that the page's shortcuts work again.
            ("Escape", _) => return event_target::<HtmlElement>(&event).blur().unwrap_or_default(),
            ("Enter", None) => return list.close(),
            _ => return,
        }
        event.prevent_default();
    };
    let option = move |(index, tag): (usize, TagCount)| {
        view! {
            <li
                id=format!("{id}-{index}")
                role="option"
                aria-selected=move || (list.highlighted.get() == Some(index)).to_string()
                on:click=move |_| pick(index)
            >
                <span>{tag.name}</span>
                " "
                <span class="count">{format::grouped(tag.count)}</span>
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
                aria-expanded=move || list.is_open().to_string()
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
                {move || list.tags.get().into_iter().enumerate().map(option).collect_view()}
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
            <TagInput id value autofocus syntax=Syntax::List placeholder="Separate tags with commas" />
        </div>
    }
}

#[derive(Clone, Copy, Default)]
struct Suggestions {
    is_wanted: RwSignal<bool>,
    tags: RwSignal<Vec<TagCount>>,
    highlighted: RwSignal<Option<usize>>,
}

fn use_suggestions(value: RwSignal<String>, syntax: Syntax) -> Suggestions {
    let client = use_client();
    let list = Suggestions::default();
    // Each run cancels the one before, so a slow reply cannot overtake a newer one.
    Effect::new(move || {
        let prefix = syntax.unfinished(&value.read()).to_owned();
        list.highlighted.set(None);
        if prefix.is_empty() || !list.is_wanted.get() {
            return list.tags.set(Vec::new());
        }
        spawn_local_scoped_with_cancellation(async move {
            TimeoutFuture::new(TYPING_PAUSE_MILLISECONDS).await;
            let tags = client.tags(&prefix, MOST_SUGGESTIONS).await.unwrap_or_default();
            // A list that only repeats what was typed would cover the form's button for nothing.
            let adds_something = tags.iter().any(|tag| tag.name != prefix);
            list.highlighted.set(None);
            list.tags.set(if adds_something { tags } else { Vec::new() });
        });
    });
    list
}

impl Suggestions {
    fn is_open(self) -> bool {
        !self.tags.read().is_empty()
    }

    fn close(self) {
        // Also called by the blur of an input that is being removed.
        self.is_wanted.try_set(false);
    }

    /// Moves the highlight, passing through "none" at either end.
    fn step(self, by: isize) {
        let stops = self.tags.read().len() + 1;
        let current = self.highlighted.get().map_or(0, |index| index + 1);
        self.highlighted.set(((current + stops).saturating_add_signed(by) % stops).checked_sub(1));
    }
}

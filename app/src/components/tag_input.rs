//! A text box that suggests tags as you type, after the ARIA combobox pattern.

use leptos::{ev::KeyboardEvent, prelude::*};
use picket_api::finding::{Suggestion, SuggestionKind};
use picket_base_ui::reactive::{live, live_text};

use super::suggestions::{Hints, use_suggestions};
use crate::{browser::focus::drop_focus, format, library::Syntax};

/// A text box with suggestions. Put it in a form, and name it with a `<label for=id>`. Enter submits the form,
/// unless it picks a suggestion.
#[component]
pub fn TagInput(
    id: &'static str,
    value: RwSignal<String>,
    hints: Hints,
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
        let words = match kind {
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
                <span>{words}</span>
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
            <TagInput id value autofocus hints=Hints::Tags(Syntax::List) placeholder="Separate tags with commas" />
        </div>
    }
}

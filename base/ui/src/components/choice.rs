//! Check boxes and drop-down lists, each bound to a signal.

use leptos::prelude::*;

use super::field::unique_id;

fn checkbox(
    label: String,
    hint_id: Option<String>,
    checked: Signal<bool>,
    set: Callback<bool>,
) -> impl IntoView {
    view! {
        <label class="checkbox">
            <input
                type="checkbox"
                aria-describedby=hint_id
                prop:checked=checked
                on:change=move |event| set.run(event_target_checked(&event))
            />
            {label}
        </label>
    }
}

#[component]
pub fn Checkbox(label: &'static str, checked: RwSignal<bool>) -> impl IntoView {
    checkbox(label.into(), None, checked.into(), Callback::new(move |is_checked| checked.set(is_checked)))
}

fn choice(label: String, hint_id: Option<String>, chosen: RwSignal<Vec<String>>) -> impl IntoView {
    let option = StoredValue::new(label.clone());
    let set = move |is_checked| {
        chosen.write().retain(|other| *other != *option.read_value());
        if is_checked {
            chosen.write().push(option.get_value());
        }
    };
    checkbox(
        label,
        hint_id,
        Signal::derive(move || chosen.read().contains(&option.read_value())),
        Callback::new(set),
    )
}

/// A group of checkboxes. Each of the `options` is a label and a description.
#[component]
pub fn Choices(
    legend: &'static str,
    options: Vec<(String, String)>,
    chosen: RwSignal<Vec<String>>,
) -> impl IntoView {
    let explained = move |(label, meaning)| {
        let id = unique_id("meaning");
        view! { <div>{choice(label, Some(id.clone()), chosen)} <p id=id class="hint">{meaning}</p></div> }
    };
    view! {
        <fieldset class="choices explained">
            <legend>{legend}</legend>
            {options.into_iter().map(explained).collect_view()}
        </fieldset>
    }
}

/// A drop-down list. Each of the `options` is a value and a label.
#[component]
pub fn Select(
    label: &'static str,
    options: Vec<(&'static str, &'static str)>,
    value: RwSignal<String>,
) -> impl IntoView {
    let id = unique_id("select");
    let option = move |(name, label): (&'static str, &'static str)| {
        view! { <option value=name prop:selected=move || *value.read() == name>{label}</option> }
    };
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <select id=id on:change=move |event| value.set(event_target_value(&event))>
                {options.into_iter().map(option).collect_view()}
            </select>
        </div>
    }
}

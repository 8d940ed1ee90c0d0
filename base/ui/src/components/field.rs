//! Labelled inputs, each bound to a signal.

use leptos::prelude::*;

use crate::reactive::live;

#[component]
pub fn Field(
    label: &'static str,
    value: RwSignal<String>,
    /// The input's `type`.
    #[prop(default = "text".into(), into)]
    kind: Signal<&'static str>,
    /// Tells password managers what this is.
    #[prop(default = "off")]
    autocomplete: &'static str,
    #[prop(optional)] required: bool,
    #[prop(optional)] readonly: bool,
    #[prop(optional)] autofocus: bool,
    #[prop(optional, into)] hint: Option<TextProp>,
    /// Shown inside the box, at its end.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let id = unique_id("field");
    let hint_id = format!("{id}-hint");
    let input = NodeRef::<leptos::html::Input>::new();
    if autofocus {
        input.on_load(|input| {
            // The attribute is for a dialog that has not opened yet. If the input were created with it, WebKit would
            // take the focus back on its next frame, from wherever a quick typist had moved it.
            _ = input.set_attribute("autofocus", "");
            _ = input.focus();
        });
    }
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <div class="input">
                <input
                    node_ref=input
                    id=id
                    name=autocomplete.split(' ').next().filter(|&purpose| purpose != "off")
                    type=move || kind.get()
                    step=(kind.get_untracked() == "datetime-local").then_some("1")
                    autocomplete=autocomplete
                    autocapitalize="none"
                    spellcheck="false"
                    required=required
                    readonly=readonly
                    aria-describedby=hint.is_some().then(|| hint_id.clone())
                    prop:value=value
                    on:input=move |event| value.set(event_target_value(&event))
                />
                {children.map(|children| children())}
            </div>
            {hint.map(|hint| view! { <p id=hint_id class="hint">{live(move || hint.get().to_string())}</p> })}
        </div>
    }
}

/// A required field whose text can be shown on request.
#[component]
pub fn PasswordField(
    label: &'static str,
    value: RwSignal<String>,
    #[prop(default = "current-password")] autocomplete: &'static str,
    #[prop(optional)] autofocus: bool,
    #[prop(optional, into)] hint: Option<TextProp>,
) -> impl IntoView {
    let is_shown = RwSignal::new(false);
    let kind = Signal::derive(move || if is_shown.get() { "text" } else { "password" });
    view! {
        <Field label value kind autocomplete autofocus required=true nostrip:hint=hint>
            <button type="button" class="reveal" on:click=move |_| is_shown.set(!is_shown.get())>
                {live(move || if is_shown.get() { "Hide" } else { "Show" })}
                <span class="visually-hidden">" " {label}</span>
            </button>
        </Field>
    }
}

/// Returns a new element id, with which to tie a label or a description to its control.
pub(super) fn unique_id(prefix: &str) -> String {
    use std::sync::atomic::{AtomicU32, Ordering};
    static NEXT: AtomicU32 = AtomicU32::new(0);
    format!("{prefix}-{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

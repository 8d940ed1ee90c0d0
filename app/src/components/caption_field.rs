//! A multi-line field for a caption.

use leptos::prelude::*;

#[component]
pub fn CaptionField(value: RwSignal<String>, #[prop(optional)] autofocus: bool) -> impl IntoView {
    view! {
        <div class="field">
            <label for="caption">"Caption"</label>
            <textarea id="caption" rows="2" autofocus=autofocus prop:value=value on:input=move |event| value.set(event_target_value(&event)) />
        </div>
    }
}

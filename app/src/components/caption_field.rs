//! A caption can have several lines.

use leptos::prelude::*;

#[component]
pub fn CaptionField(value: RwSignal<String>) -> impl IntoView {
    view! {
        <div class="field">
            <label for="caption">"Caption"</label>
            <textarea id="caption" rows="3" autofocus prop:value=value on:input=move |event| value.set(event_target_value(&event)) />
        </div>
    }
}

//! Choosing among permissions, each with what it allows.

use leptos::prelude::*;
use picket_base_ui::components::Choices;

use crate::context::use_auth;

#[component]
pub fn PermissionChoice(names: Vec<String>, chosen: RwSignal<Vec<String>>) -> impl IntoView {
    let words = use_auth().app().permission_words.clone();
    let explained = |name: String| {
        let meaning = words.iter().find(|(known, _)| *known == name).map_or("", |(_, meaning)| meaning);
        (name, meaning.to_owned())
    };
    view! { <Choices legend="Permissions" options=names.into_iter().map(explained).collect() chosen /> }
}

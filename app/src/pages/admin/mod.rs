//! `/admin`: the sign-in crate's admin page, with Picket's descriptions of roles and scopes.

mod scope_preview;

use leptos::prelude::*;
use picket_api::{
    accounts::Role,
    auth::{Permission, role_presets},
};

use self::scope_preview::ScopePreview;
use crate::{
    components::{SuggestionSource, TagInput},
    library::Syntax,
};

#[component]
pub fn AdminPage() -> impl IntoView {
    view! {
        <picket_auth_leptos::AdminPage
            describe_role=Callback::new(|role| in_words(&role))
            scope_field=Callback::new(|scope| view! { <ScopeField scope /> }.into_any())
            role_presets=role_presets()
            forecast=Callback::new(|shift| view! { <ScopePreview shift /> }.into_any())
        />
    }
}

#[component]
fn ScopeField(scope: RwSignal<String>) -> impl IntoView {
    view! {
        <div class="field">
            <label for="scope">"Scope"</label>
            <TagInput
                id="scope"
                value=scope
                hints=SuggestionSource::Tags(Syntax::Search)
                placeholder="A search; empty for everything"
            />
        </div>
    }
}

fn in_words(role: &Role) -> String {
    let has = |wanted: Permission| role.permissions.iter().any(|name| name == wanted.name());
    let verbs = [
        (Permission::Read, "see"),
        (Permission::Upload, "add"),
        (Permission::Edit, "tag"),
        (Permission::Delete, "delete"),
    ];
    let verbs = Vec::from_iter(verbs.iter().filter(|(one, _)| has(*one)).map(|(_, verb)| *verb));
    let which = match role.scope.as_str() {
        "" => "every picture, private ones too".to_owned(),
        "by:me" => "their own pictures".to_owned(),
        "-private" => "every picture that is not private, whoever added it".to_owned(),
        scope => format!("pictures that match “{scope}”"),
    };
    let mut message = match verbs.split_last() {
        None => String::new(),
        Some((only, [])) => format!("Can {only} {which}."),
        Some((last, others)) => format!("Can {} and {last} {which}.", others.join(", ")),
    };
    for (applies, sentence) in [
        (has(Permission::Edit), " Gets originals, with their location."),
        (has(Permission::Admin), " Manages people, and can take any role."),
    ] {
        message += if applies { sentence } else { "" };
    }
    message
}

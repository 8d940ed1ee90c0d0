//! Form fields that several sign-in forms share.

use leptos::prelude::*;
use picket_base_ui::{
    components::{Checkbox, Field, PasswordField},
    format,
    reactive::When,
};

use crate::{context::use_auth, state::AuthError};

/// A field for a new password, with a hint about its length. Only the server validates the password.
#[component]
pub fn NewPasswordField(label: &'static str, value: RwSignal<String>) -> impl IntoView {
    let auth = use_auth();
    let hint = move || {
        let length = auth.config().map_or(1, |config| config.min_password_length);
        format!("At least {}. A few unrelated words work well.", format::count(length as u64, "character"))
    };
    view! { <PasswordField label value hint autocomplete="new-password" /> }
}

#[component]
pub fn CodeField(value: RwSignal<String>) -> impl IntoView {
    let hint = AuthError::CodeRequired.to_string();
    view! { <Field label="Code" value hint autocomplete="one-time-code" required=true autofocus=true /> }
}

/// The "Keep me signed in" checkbox. It is shown only if the server supports that.
#[component]
pub fn RememberBox(remember: RwSignal<bool>) -> impl IntoView {
    let auth = use_auth();
    view! {
        <When is=move || auth.config().is_some_and(|config| config.can_remember)>
            <Checkbox label="Keep me signed in" checked=remember />
        </When>
    }
}

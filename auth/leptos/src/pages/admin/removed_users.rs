//! People of single sign-on who were removed, and are kept out.

use leptos::prelude::*;
use picket_auth_types::accounts::RemovedUser;
use picket_base_ui::format;

use crate::{
    client::Client,
    settings::{ChangeForm, Entry, FormButton, change, done, use_changes},
};

#[component]
pub fn RemovedUsers() -> impl IntoView {
    let removed = use_changes().load(Client::removed_users);
    let rows = move || {
        removed.provide_reloading();
        removed.get().and_then(Result::ok).unwrap_or_default().into_iter().map(row).collect_view()
    };
    view! { <ul class="entries">{rows}</ul> }
}

fn row(RemovedUser { id, username, removed_at, .. }: RemovedUser) -> impl IntoView {
    let let_in = change(move |client| done(client.let_back_in(&id), "They can sign in again"));
    let notes = vec![format!("Kept out since {}", format::date(removed_at))];
    view! {
        <Entry title=username.clone() notes badges=vec!["Removed"]>
            <FormButton label="Let back in" about=username>
                <ChangeForm submit="Let back in" change=let_in>
                    <p>"Their next sign-in makes them a new account, with the roles of their groups."</p>
                </ChangeForm>
            </FormButton>
        </Entry>
    }
}

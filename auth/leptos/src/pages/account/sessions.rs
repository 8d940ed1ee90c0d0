//! Where I am signed in.

use leptos::prelude::*;
use picket_auth_types::accounts::SessionInfo;
use picket_base_ui::{
    components::{Card, Loaded},
    format,
};

use crate::{
    client::Client,
    settings::{ChangeForm, Entry, FormButton, change, done, use_changes},
};

#[component]
pub fn SessionsCard() -> impl IntoView {
    let resource = use_changes().load(Client::sessions);
    view! {
        <Card title="Sessions">
            <Loaded resource let:sessions>
                <ul class="entries">{sessions.into_iter().map(row).collect_view()}</ul>
            </Loaded>
        </Card>
    }
}

fn row(SessionInfo { id, device, address, last_used_at, current, .. }: SessionInfo) -> impl IntoView {
    let end = change(move |client| done(client.end_session(&id), "Session ended"));
    let notes = vec![address, format::last_used(Some(last_used_at))];
    let (badges, consequence) = match current {
        true => (vec!["This device"], "You will be signed out here."),
        false => (vec![], "That device will have to sign in again."),
    };
    view! {
        <Entry title=device.clone() notes badges>
            <FormButton label="End" about=device>
                <ChangeForm submit="End session" change=end><p>{consequence}</p></ChangeForm>
            </FormButton>
        </Entry>
    }
}

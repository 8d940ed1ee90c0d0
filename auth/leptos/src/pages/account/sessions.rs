//! The account page's card that lists the user's sessions and can end them.

use leptos::prelude::*;
use picket_auth_types::{accounts::SessionInfo, auth::Method};
use picket_base_ui::{
    components::{Card, Loaded},
    format,
};

use crate::{
    client::Client,
    context::use_auth,
    settings_page::{ChangeForm, Entry, FormButton, change, done, use_changes},
    widgets::UNFINISHED_WORK,
};

#[component]
pub fn SessionsCard(method: Method) -> impl IntoView {
    let resource = use_changes().load(Client::sessions);
    let none = || view! { <p class="hint">"None. Tick “Keep me signed in” when you sign in on a device of your own."</p> };
    view! {
        <Card title=if method == Method::Owner { "Remembered devices" } else { "Sessions" }>
            <Loaded resource let:sessions>
                {sessions.is_empty().then(none)}
                <ul class="entries">{sessions.into_iter().map(row).collect_view()}</ul>
            </Loaded>
        </Card>
    }
}

fn row(
    SessionInfo { id, device, address, last_used_at, current, remembered, .. }: SessionInfo,
) -> impl IntoView {
    let auth = use_auth();
    // The current session signs out instead. Ending it by id could first ask for a new sign-in, which would replace
    // it.
    let end = change(move |client| match current {
        true => done(Box::pin(auth.sign_out()), "You are signed out"),
        false => done(client.end_session(&id), "Session ended"),
    });
    let notes = vec![address, format::last_used(Some(last_used_at))];
    let (mut badges, consequence) = match current {
        true => (vec!["This device"], "You will be signed out here."),
        false => (vec![], "That device will have to sign in again."),
    };
    badges.extend(remembered.then_some("Kept signed in"));
    view! {
        <Entry title=device.clone() notes badges>
            <FormButton label="End" about=device>
                <ChangeForm submit="End session" change=end>
                    <p>{consequence}</p>
                    {(current && auth.0.has_work()).then(|| view! { <p>{UNFINISHED_WORK}</p> })}
                </ChangeForm>
            </FormButton>
        </Entry>
    }
}

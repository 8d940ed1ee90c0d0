//! The account page's card for adding, renaming and removing passkeys.

use leptos::prelude::*;
use picket_auth_types::{
    fill,
    security::{PasskeyAnswer, PasskeyInfo},
};
use picket_base_ui::{
    components::{Card, Field, Loaded},
    format,
};

use crate::{
    client::{ApiError, Client},
    settings_page::{ChangeForm, Entry, FormButton, Outcome, change, done, use_changes},
    webauthn,
};

#[component]
pub fn PasskeysCard() -> impl IntoView {
    let resource = use_changes().load(Client::passkeys);
    view! {
        <Card title="Passkeys">
            <p class="hint">"Sign in with your fingerprint, face or screen lock, and no password."</p>
            <Loaded resource let:list>
                <ul class="entries">{list.items.into_iter().map(row).collect_view()}</ul>
                {match list.unavailable {
                    Some(why) => view! { <p class="note">{why}</p> }.into_any(),
                    None => view! { <FormButton label="Add a passkey"><AddForm /></FormButton> }.into_any(),
                }}
            </Loaded>
        </Card>
    }
}

fn row(PasskeyInfo { id, name, created_at, last_used_at, .. }: PasskeyInfo) -> impl IntoView {
    let (id, new_name) = (StoredValue::new(id), RwSignal::new(name.clone()));
    let rename = change(move |client| {
        let (id, name) = (id.get_value(), new_name.get());
        done(client.rename_passkey(&id, name), "Passkey renamed")
    });
    let remove = change(move |client| done(client.remove_passkey(&id.read_value()), "Passkey removed"));
    let notes = vec![format!("Added {}", format::date(created_at)), format::last_used(last_used_at)];
    view! {
        <Entry title=name.clone() notes>
            <FormButton label="Rename" about=name.clone()>
                <ChangeForm submit="Save" change=rename>
                    <Field label="Name" value=new_name required=true autofocus=true />
                </ChangeForm>
            </FormButton>
            <FormButton label="Remove" about=name>
                <ChangeForm submit="Remove passkey" change=remove is_dangerous=true>
                    <p>"It will no longer sign you in. Delete it on the device too."</p>
                </ChangeForm>
            </FormButton>
        </Entry>
    }
}

#[component]
fn AddForm() -> impl IntoView {
    let name = RwSignal::new(String::new());
    let add = change(move |client| {
        let name = name.get();
        Box::pin(async move {
            let challenge = client.new_passkey_challenge().await?;
            let credential = webauthn::create(&challenge.options).await.map_err(ApiError::local)?;
            client.add_passkey(&fill!(PasskeyAnswer { state: challenge.state, credential, name })).await?;
            Ok(Outcome::Done("Passkey added"))
        })
    });
    view! {
        <ChangeForm submit="Continue" change=add>
            <Field label="Name" value=name hint="Where it is kept, such as “Phone”." autofocus=true />
        </ChangeForm>
    }
}

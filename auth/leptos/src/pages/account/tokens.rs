//! The account page's card for personal API tokens.

use leptos::prelude::*;
use picket_auth_types::{
    Admin, Permission,
    accounts::{NewPersonalToken, PersonalToken},
    fill,
};
use picket_base_ui::{
    components::{Card, Field, Loaded, Select},
    format,
};

use crate::{client::Client, context::use_auth, settings_page::*};

/// The choices of lifetime, as a number of days and a label.
const LIFETIMES: [(&str, &str); 4] =
    [("7", "In a week"), ("90", "In 90 days"), ("365", "In a year"), ("", "Never")];

#[component]
pub fn TokensCard() -> impl IntoView {
    let command = use_auth().app().commands.client.map(|command| format!(" and “{command}”"));
    let resource = use_changes().load(Client::personal_tokens);
    view! {
        <Card title="API tokens">
            <p class="hint">"For scripts" {command} ". A token can never do more than you can."</p>
            <Loaded resource let:tokens>
                <ul class="entries">{tokens.into_iter().map(row).collect_view()}</ul>
            </Loaded>
            <FormButton label="New token"><NewTokenForm /></FormButton>
        </Card>
    }
}

fn row(
    PersonalToken { id, name, permissions, expires_at, last_used_at, .. }: PersonalToken,
) -> impl IntoView {
    let revoke = change(move |client| done(client.revoke_token(&id), "Token revoked"));
    let has_expired = expires_at.is_some_and(|time| time <= js_sys::Date::now() as i64);
    let (badges, expiry) = if has_expired { (vec!["Expired"], "Expired on") } else { (vec![], "Expires on") };
    let notes = vec![
        permissions.join(", "),
        expires_at.map_or("Never expires".into(), |time| format!("{expiry} {}", format::date(time))),
        format::last_used(last_used_at),
    ];
    view! {
        <Entry title=name.clone() notes badges>
            <FormButton label="Revoke" about=name>
                <ChangeForm submit="Revoke token" change=revoke is_dangerous=true>
                    <p>"Whatever uses it stops working at once."</p>
                </ChangeForm>
            </FormButton>
        </Entry>
    }
}

#[component]
fn NewTokenForm() -> impl IntoView {
    let mut held = use_auth().identity().map(|identity| identity.permissions).unwrap_or_default();
    held.retain(|permission| permission != Admin.name());
    let (name, days) = (RwSignal::new(String::new()), RwSignal::new("90".to_owned()));
    let mut usual = held.clone();
    usual.retain(|name| use_auth().app().token_permissions.contains(&name.as_str()));
    let chosen = RwSignal::new(if usual.is_empty() { Vec::from_iter(held.first().cloned()) } else { usual });
    let create = change(move |client| {
        let token = fill!(NewPersonalToken {
            name: name.get(),
            permissions: chosen.get(),
            expires_in_seconds: days.read().parse::<u32>().ok().map(|days| days * 86_400),
        });
        Box::pin(async move {
            let text = client.create_token(&token).await?.token.expose().to_owned();
            let advice = "Copy it now, as it will not be shown again. Send it as a bearer token.".into();
            Ok(Outcome::Secret(ShownOnce { title: "Your new token", advice, text }))
        })
    });
    view! {
        <ChangeForm submit="Make token" change=create>
            <Field label="Name" value=name hint="What will use it." required=true autofocus=true />
            <PermissionChoice names=held chosen />
            <Select label="Expires" options=LIFETIMES.to_vec() value=days />
        </ChangeForm>
    }
}

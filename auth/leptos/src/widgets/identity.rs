//! A read-only summary of the signed-in user and their session.

use leptos::prelude::*;
use picket_auth_types::auth::{Method, User};
use picket_base_ui::{format, reactive::live};

use super::frame::styled;
use crate::{
    context::{use_auth, use_time_left},
    state::Identity,
};

/// Shows a user's name, roles and sign-in method, and the time that their session has left.
#[component]
pub fn IdentityFacts(
    /// The user to show, from [`Auth::identity`](crate::Auth::identity).
    identity: Identity,
) -> impl IntoView {
    let time_left = use_time_left(use_auth());
    let is_remembered = identity.remembered;
    let User { username, email, roles, groups, .. } = identity.user;
    let list = |names: Vec<String>| if names.is_empty() { "None".to_owned() } else { names.join(", ") };
    let facts = [
        ("Name", Some(username)),
        ("E-mail", email),
        ("Method", Some(describe(identity.method).to_owned())),
        ("Roles", Some(list(roles))),
        ("Groups", groups.map(list)),
    ];
    let words = move || match is_remembered {
        true => "Kept signed in".to_owned(),
        false => time_left.get().map_or("No limit".to_owned(), format::duration),
    };
    styled(view! {
        <dl class="facts">
            {fact_rows(facts)}
            <dt>"Time left"</dt>
            <dd>
                <span role="timer">
                    {live(words)}
                </span>
            </dd>
        </dl>
    })
}

/// Renders the rows of a `<dl>`, leaving out those that have no value.
pub fn fact_rows(facts: [(&'static str, Option<String>); 5]) -> AnyView {
    let row = |(name, value): (&'static str, Option<String>)| {
        value.map(|value| view! { <dt>{name}</dt> <dd>{value}</dd> })
    };
    facts.into_iter().map(row).collect_view().into_any()
}

fn describe(method: Method) -> &'static str {
    match method {
        Method::Owner => "Owner password",
        Method::Token => "API token",
        Method::Basic => "HTTP Basic",
        Method::AccessKey => "Access key",
        Method::Accounts => "Password",
        Method::Oidc => "Single sign-on",
        Method::Proxy => "At the proxy",
        Method::Disabled => "Open access",
        _ => "The app's own",
    }
}

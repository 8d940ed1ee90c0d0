//! The page at `/invite#token`, where someone chooses a password through a one-time link. Browsers do not send a
//! URL's fragment, so the token stays out of server and proxy logs.

use leptos::prelude::*;
use picket_auth_types::{accounts::AcceptInvitation, auth::Secret, error::Code, fill};
use picket_base_ui::{
    components::{Field, Form, Icon, LinkButton, Loaded, Notice, set_title},
    navigation::use_navigator,
    reactive::{Fetched, When},
};

use crate::{
    client::use_client,
    context::{Login, use_auth},
    widgets::{CodeField, DirectLogin, NewPasswordField, RememberBox, logo, styled},
};

/// The page where someone chooses a password through a one-time link. Route
/// [`App::invite_page`](crate::App::invite_page) to it.
#[component]
pub fn InvitePage() -> impl IntoView {
    let (client, navigator) = (use_client(), use_navigator());
    let resource = Fetched::new(move || {
        let token = Secret::from(navigator.fragment());
        async move {
            match client.inspect_invitation(token.clone()).await {
                Err(error) if error.code == Code::NotFound => Ok(None),
                outcome => outcome.map(|details| Some((token, details.username))),
            }
        }
    });
    styled(view! {
        <Loaded resource let:invitation>
            {match invitation {
                Some((token, known_name)) => view! { <ChoosePassword token known_name /> }.into_any(),
                None => view! { <ExpiredLink /> }.into_any(),
            }}
        </Loaded>
    })
}

/// The password form. `known_name` is absent for the first admin, who also chooses a username.
#[component]
fn ChoosePassword(token: Secret, known_name: Option<String>) -> impl IntoView {
    let navigator = use_navigator();
    let is_first = known_name.is_none();
    let title = if is_first { "Make the first admin" } else { "Choose your password" };
    set_title(title);
    let [username, email, password] =
        [known_name.unwrap_or_default(), String::new(), String::new()].map(RwSignal::new);
    let remember = RwSignal::new(false);
    let login = DirectLogin::new(move || navigator.replace("/"));
    let on_submit = move || {
        let picked = |text: RwSignal<String>| {
            Some(text.read().trim().to_owned()).filter(|text| is_first && !text.is_empty())
        };
        login.run(Login::Invitation(fill!(AcceptInvitation {
            token: token.clone(),
            password: password.get().into(),
            username: picked(username),
            email: picked(email),
            otp: login.otp(),
            remember: remember.get(),
        })));
    };
    view! {
        <div class="card login">
            {logo()}
            <h1>{title}</h1>
            <Form submit="Save and sign in" on_submit busy=login.submission.busy error=login.submission.error>
                <Field
                    label="Username"
                    value=username
                    autocomplete="username"
                    required=true
                    readonly=!is_first
                />
                {is_first.then(|| view! {
                    <Field label="E-mail" value=email kind="email" autocomplete="email" hint="Optional." />
                })}
                <NewPasswordField label="Password" value=password />
                <When is=move || login.wants_code.get()><CodeField value=login.code /></When>
                <RememberBox remember />
            </Form>
        </div>
    }
}

#[component]
fn ExpiredLink() -> impl IntoView {
    let login_page = use_auth().app().login_page;
    view! {
        <Notice icon=Icon::LINK title="This link no longer works" is_page=true>
            <p>"It has been used, or has expired. An admin can make you a new one."</p>
            <LinkButton label="Go to the login page" to=login_page />
        </Notice>
    }
}

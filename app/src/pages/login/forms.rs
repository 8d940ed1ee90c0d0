//! The login forms. They only collect: busy state and errors come from the auth context.

use leptos::prelude::*;
use picket_api::auth::{Credentials, Method};

use crate::{
    auth::{Login, use_auth},
    components::{Field, Form, PasswordField},
};

/// A name and a password, for `owner` and `accounts`.
#[component]
pub fn PasswordForm(method: Method) -> impl IntoView {
    let (username, password) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let login = move || {
        // Phone keyboards add a space after a name. A password is taken as it is.
        let credentials = Credentials {
            username: username.read().trim().to_owned(),
            password: password.get().into(),
            otp: None,
        };
        if method == Method::Owner { Login::Owner(credentials) } else { Login::Cookie(method, credentials) }
    };
    let hint = (method == Method::Accounts).then(|| TextProp::from("Your e-mail address works too."));
    view! {
        <LoginForm login>
            <Field
                label="Username"
                value=username
                autocomplete="username"
                required=true
                autofocus=true
                nostrip:hint=hint
            />
            <PasswordField label="Password" value=password />
        </LoginForm>
    }
}

/// One shared secret, for `access-key` and `token`.
#[component]
pub fn SecretForm(method: Method) -> impl IntoView {
    let secret = RwSignal::new(String::new());
    let login = move || match method {
        Method::Token => Login::Token(secret.read().trim().to_owned().into()),
        _ => Login::Cookie(
            method,
            Credentials { username: String::new(), password: secret.get().into(), otp: None },
        ),
    };
    let (label, hint) = match method {
        Method::Token => ("API token", "Paste the token that the server was started with."),
        _ => ("Access key", "Whoever runs this library can give it to you."),
    };
    view! {
        <LoginForm login>
            <PasswordField label hint value=secret autofocus=true />
        </LoginForm>
    }
}

#[component]
fn LoginForm(#[prop(into)] login: Callback<(), Login>, children: Children) -> impl IntoView {
    let auth = use_auth();
    let busy = Signal::derive(move || auth.is_signing_in());
    let error = Memo::new(move |_| auth.error().map(|error| error.to_string()));
    view! {
        <Form submit="Sign in" on_submit=move || auth.sign_in(login.run(())) busy error>
            {children()}
        </Form>
    }
}

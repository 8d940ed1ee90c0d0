//! The login forms. They only collect input: the busy state and errors come from the auth context.

use leptos::prelude::*;
use picket_auth_types::{
    auth::{Credentials, Method},
    fill,
};
use picket_base_ui::{
    components::{Button, Field, Form, Look, PasswordField},
    reactive::{live, memo},
};

use crate::{
    context::{Login, use_auth},
    widgets::{CodeField, PasskeyButton, RememberBox},
};

/// Asks for a username and a password, and then for a one-time code if the user has set one up. It serves `owner`,
/// `accounts` and custom modes.
#[component]
pub fn PasswordForm(method: Method) -> impl IntoView {
    let auth = use_auth();
    let [username, password, code] = [(); 3].map(|()| RwSignal::new(String::new()));
    let (wants_code, remember) = (memo(move || auth.wants_code()), RwSignal::new(false));
    // The server keeps nothing between the two steps, so the second sends the password again.
    let login = move || {
        let otp = wants_code.get().then(|| code.get().into());
        // Phone keyboards add a space after a name. A password is taken as it is.
        let username = username.read().trim().to_owned();
        Login::Password(
            method,
            fill!(Credentials { username, password: password.get().into(), otp, remember: remember.get() }),
        )
    };
    let start_over = move || {
        code.set(String::new());
        auth.cancel_login();
    };
    on_cleanup(move || auth.cancel_login());
    live(move || match wants_code.get() {
        false => view! { <FirstStep method username password remember login /> }.into_any(),
        true => view! {
            <LoginForm login><CodeField value=code /></LoginForm>
            <Button label="Start over" look=Look::Quiet on_press=start_over />
        }
        .into_any(),
    })
}

#[component]
fn FirstStep(
    method: Method,
    username: RwSignal<String>,
    password: RwSignal<String>,
    remember: RwSignal<bool>,
    #[prop(into)] login: Callback<(), Login>,
) -> impl IntoView {
    let auth = use_auth();
    let has_accounts = method == Method::Accounts;
    let hint = has_accounts.then(|| TextProp::from("Your e-mail address works too."));
    let has_passkeys = has_accounts && untrack(|| auth.has_passkeys());
    let autocomplete = if has_passkeys { "username webauthn" } else { "username" };
    view! {
        <LoginForm login>
            <Field
                label="Username"
                value=username autocomplete
                required=true
                autofocus=true
                nostrip:hint=hint
            />
            <PasswordField label="Password" value=password />
            <RememberBox remember />
        </LoginForm>
        {has_passkeys.then(|| view! {
            <PasskeyButton autofills=true on_answer=Callback::new(move |login: Login| auth.sign_in(login.remembering(remember.get()))) />
        })}
    }
}

/// Asks for the shared secret of the `access-key` or `token` mode.
#[component]
pub fn SecretForm(method: Method) -> impl IntoView {
    let (secret, remember) = (RwSignal::new(String::new()), RwSignal::new(false));
    let login = move || match method {
        Method::Token => Login::Token(secret.read().trim().to_owned().into()),
        _ => Login::Password(
            method,
            fill!(Credentials { password: secret.get().into(), remember: remember.get() }),
        ),
    };
    let (label, hint) = match method {
        Method::Token => ("API token", "Paste the token that the server was started with."),
        _ => ("Access key", "Whoever runs this site can give it to you."),
    };
    view! {
        <LoginForm login>
            <PasswordField label hint value=secret autofocus=true />
            <RememberBox remember />
        </LoginForm>
    }
}

#[component]
fn LoginForm(#[prop(into)] login: Callback<(), Login>, children: Children) -> impl IntoView {
    let auth = use_auth();
    let busy = Signal::derive(move || auth.is_signing_in());
    let error = memo(move || auth.error().map(|error| error.to_string()));
    view! {
        <Form submit="Sign in" on_submit=move || auth.sign_in(login.run(())) busy error>
            {children()}
        </Form>
    }
}

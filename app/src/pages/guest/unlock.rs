//! The page that asks a guest for a share link's password.

use leptos::prelude::*;
use picket_api::error::Code;
use picket_auth_leptos::use_auth;
use picket_base_ui::{navigation::Redirect, reactive::live};

use crate::{
    client::{ApiError, code_of, use_client},
    components::{Form, Icon, PasswordField, Submission, set_title},
};

#[component]
pub fn UnlockPage() -> impl IntoView {
    let (auth, client, submission, password) =
        (use_auth(), use_client(), Submission::default(), RwSignal::new(String::new()));
    set_title("Shared pictures");
    let on_submit = move || {
        let typed = password.get();
        submission.run(async move {
            match client.unlock_link(typed).await {
                Err(error) if code_of(&error) == Some(Code::InvalidCredentials) => {
                    Err(ApiError::local("That is not the password."))
                }
                outcome => outcome.map(|()| auth.refresh()),
            }
        });
    };
    view! {
        {live(move || auth.is_signed_in().then(|| view! { <Redirect to="/".into() /> }))}
        <div class="card login">
            {Icon::LOCK.view()}
            <h1>"These pictures have a password"</h1>
            <Form submit="Open" on_submit busy=submission.busy error=submission.error>
                <PasswordField label="Password" value=password autofocus=true hint="Whoever sent you the link has it." />
            </Form>
        </div>
    }
}

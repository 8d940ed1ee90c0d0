//! The account page's card for changing the user's password, or the shared access key.

use leptos::prelude::*;
use picket_auth_types::{
    auth::{ChangePassword, Method},
    fill,
};
use picket_base_ui::components::{Card, Checkbox, Form, PasswordField, Submission};

use crate::{
    client::{ApiResult, use_client},
    settings_page::{Outcome, use_changes},
    widgets::NewPasswordField,
};

struct Labels {
    title: &'static str,
    current: &'static str,
    new: &'static str,
    changed: &'static str,
}

const PASSWORD: Labels = Labels {
    title: "Change password",
    current: "Current password",
    new: "New password",
    changed: "Password changed",
};

const ACCESS_KEY: Labels = Labels {
    title: "Change access key",
    current: "Current access key",
    new: "New access key",
    changed: "Access key changed",
};

#[component]
pub fn ChangePasswordCard(method: Method) -> impl IntoView {
    let (client, changes) = (use_client(), use_changes());
    let labels = if method == Method::AccessKey { &ACCESS_KEY } else { &PASSWORD };
    let (current, new) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let sign_out_others = RwSignal::new(false);
    let submission = Submission::default();

    let change = move || {
        let change = fill!(ChangePassword {
            current_password: current.get().into(),
            new_password: new.get().into(),
            sign_out_others: sign_out_others.get(),
        });
        submission.run(async move {
            client.change_password(&change).await?;
            current.try_set(String::new());
            new.try_set(String::new());
            changes.announce(Outcome::Done(labels.changed));
            ApiResult::Ok(())
        });
    };
    view! {
        <Card title=labels.title>
            <Form submit=labels.title on_submit=change busy=submission.busy error=submission.error>
                <PasswordField label=labels.current value=current />
                <NewPasswordField label=labels.new value=new />
                <Checkbox label="Sign out other devices" checked=sign_out_others />
            </Form>
        </Card>
    }
}

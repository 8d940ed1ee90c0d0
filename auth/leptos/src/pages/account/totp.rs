//! The account page's card for the authenticator app (TOTP) and its recovery codes.

use futures::{FutureExt, TryFutureExt};
use leptos::prelude::*;
use picket_auth_types::{
    fill,
    security::{OneTimeCode, RecoveryCodes, TotpEnrolment},
};
use picket_base_ui::{
    components::{Card, Field, Loaded},
    format,
    reactive::Fetched,
};

use crate::{
    client::{Client, use_client},
    settings_page::{ChangeForm, FormButton, Outcome, ShownOnce, change, done, use_changes},
};

#[component]
pub fn TotpCard() -> impl IntoView {
    let resource = use_changes().load(Client::totp_status);
    view! {
        <Card title="Authenticator app">
            <Loaded resource let:status>
                {match status.enabled {
                    true => view! { <Enabled codes_left=status.recovery_codes_left /> }.into_any(),
                    false => view! {
                        <p class="hint">"Ask for a code from your phone as well as the password."</p>
                        <FormButton label="Set up an app"><Enrol /></FormButton>
                    }
                    .into_any(),
                }}
            </Loaded>
        </Card>
    }
}

#[component]
fn Enabled(codes_left: u32) -> impl IntoView {
    let renew = change(|client| client.renew_recovery_codes().map_ok(show_codes).boxed_local());
    let turn_off = change(|client| done(client.remove_totp(), "Authenticator app turned off"));
    view! {
        <p>
            <span class="badge">"On"</span> " " {format::count(codes_left.into(), "recovery code")} " left."
        </p>
        <div class="actions">
            <FormButton label="New recovery codes">
                <ChangeForm submit="Make new codes" change=renew>
                    <p>"The old ones stop working."</p>
                </ChangeForm>
            </FormButton>
            <FormButton label="Turn off">
                <ChangeForm submit="Turn off the app" change=turn_off is_dangerous=true>
                    <p>"Your password alone will then sign you in."</p>
                </ChangeForm>
            </FormButton>
        </div>
    }
}

#[component]
fn Enrol() -> impl IntoView {
    let client = use_client();
    let resource = Fetched::new(move || client.begin_totp());
    view! { <Loaded resource let:enrolment><ConfirmForm enrolment /></Loaded> }
}

#[component]
fn ConfirmForm(enrolment: TotpEnrolment) -> impl IntoView {
    let code = RwSignal::new(String::new());
    let confirm = change(move |client| {
        let code = fill!(OneTimeCode { otp: code.get().into() });
        client.confirm_totp(&code).map_ok(show_codes).boxed_local()
    });
    let [qr_code, uri, secret] =
        [enrolment.qr_code, enrolment.uri, enrolment.secret].map(|it| it.expose().to_owned());
    view! {
        <ChangeForm submit="Turn on" change=confirm>
            <p>
                "Scan this with an authenticator app, "
                <a rel="external" href=uri>"open it there"</a>
                ", or type in the key."
            </p>
            <img class="qr-code" src=qr_code alt="QR code of the key" />
            <code class="secret">{secret}</code>
            <Field
                label="Code"
                value=code
                hint="The six digits that the app then shows."
                autocomplete="one-time-code"
                required=true
            />
        </ChangeForm>
    }
}

fn show_codes(RecoveryCodes { codes, .. }: RecoveryCodes) -> Outcome {
    Outcome::Secret(ShownOnce {
        title: "Your recovery codes",
        advice: "Keep them somewhere safe, away from your phone. Each stands in for the app once.".into(),
        text: codes.iter().map(|code| code.expose()).collect::<Vec<_>>().join("\n"),
    })
}

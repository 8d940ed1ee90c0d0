//! Signs in with a passkey, through a button and, on the login page, through the browser's autofill.

use std::time::Duration;

use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::{error::Code, fill, security::PasskeyAnswer};
use picket_base_ui::{
    components::{Alert, Button, Icon},
    reactive::live,
};
use web_sys::{AbortController, AbortSignal};

use crate::{
    client::{Client, use_client},
    context::Login,
    webauthn::{self, Prompt},
};

/// A challenge is good for five minutes, and a login page may stand open for longer.
const RENEW_EVERY: Duration = Duration::from_secs(4 * 60);

#[derive(Clone, Copy)]
struct Ceremony {
    client: Client,
    on_answer: Callback<Login>,
    /// The browser allows one request at a time.
    current: StoredValue<Option<(AbortController, Prompt)>, LocalStorage>,
    unavailable: RwSignal<Option<String>>,
    error: RwSignal<Option<String>>,
}

#[component]
pub fn PasskeyButton(on_answer: Callback<Login>, #[prop(optional)] autofills: bool) -> impl IntoView {
    let ceremony = Ceremony {
        client: use_client(),
        on_answer,
        current: StoredValue::new_local(None),
        unavailable: RwSignal::new(None),
        error: RwSignal::new(None),
    };
    on_cleanup(move || ceremony.abort());
    if autofills {
        ceremony.begin(Prompt::Autofill);
        if let Ok(timer) = set_interval_with_handle(move || ceremony.renew_autofill(), RENEW_EVERY) {
            on_cleanup(move || timer.clear());
        }
    }
    live(move || match ceremony.unavailable.get() {
        Some(why) => {
            view! { <details class="hint"><summary>"No passkeys here"</summary>{why}</details> }.into_any()
        }
        None => view! {
            <Button label="Use a passkey" icon=Icon::KEY on_press=move || ceremony.begin(Prompt::Dialog) />
            <Alert message=ceremony.error />
        }
        .into_any(),
    })
}

impl Ceremony {
    fn abort(self) {
        if let Some(Some((controller, _))) = self.current.try_update_value(Option::take) {
            controller.abort();
        }
    }

    fn renew_autofill(self) {
        if !matches!(*self.current.read_value(), Some((_, Prompt::Dialog))) {
            self.begin(Prompt::Autofill);
        }
    }

    fn begin(self, prompt: Prompt) {
        self.abort();
        self.error.set(None);
        let Ok(controller) = AbortController::new() else { return };
        let signal = controller.signal();
        self.current.set_value(Some((controller, prompt)));
        spawn_local(async move {
            let outcome = self.ask(prompt, &signal).await;
            if signal.aborted() {
                return;
            }
            self.current.set_value(None);
            match outcome {
                Ok(answer) => self.on_answer.run(Login::Passkey(answer)),
                // The user did not ask for autofill, so its failure is not shown.
                Err(why) => self.error.set((prompt == Prompt::Dialog).then_some(why)),
            }
        });
    }

    async fn ask(self, prompt: Prompt, signal: &AbortSignal) -> Result<PasskeyAnswer, String> {
        let challenge = self.client.passkey_challenge().await.map_err(|error| {
            if error.code == Code::Conflict {
                self.unavailable.try_set(Some(error.detail.clone()));
            }
            error.detail
        })?;
        let credential = webauthn::sign(&challenge.options, prompt, signal).await?;
        Ok(fill!(PasskeyAnswer { state: challenge.state, credential }))
    }
}

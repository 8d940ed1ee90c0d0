//! Signs in outside the login page, where a user who is already signed in must stay so if it fails. It tracks its
//! own progress, and tells the state machine only of a success.

use leptos::{prelude::*, task::spawn_local};
use picket_auth_types::auth::Secret;
use picket_base_ui::components::Submission;

use crate::{
    context::{Auth, Login, use_auth},
    state::{AuthError, AuthEvent},
};

#[derive(Clone, Copy)]
pub struct DirectLogin {
    pub submission: Submission,
    pub wants_code: RwSignal<bool>,
    pub code: RwSignal<String>,
    on_success: Callback<()>,
    auth: Auth,
}

impl DirectLogin {
    pub fn new(on_success: impl Into<Callback<()>>) -> Self {
        Self {
            submission: Submission::default(),
            wants_code: RwSignal::new(false),
            code: RwSignal::default(),
            on_success: on_success.into(),
            auth: use_auth(),
        }
    }

    pub fn otp(self) -> Option<Secret> {
        self.wants_code.get().then(|| self.code.get().into())
    }

    pub fn run(self, login: Login) {
        let Submission { busy, error } = self.submission;
        busy.set(true);
        error.set(None);
        spawn_local(async move {
            match self.auth.open_session(login).await {
                Ok(session) => {
                    self.auth.0.dispatch(AuthEvent::RestoreSucceeded(session));
                    self.on_success.try_run(());
                }
                Err(AuthError::CodeRequired) => _ = self.wants_code.try_set(true),
                Err(AuthError::WrongCredentials(_)) => {
                    _ = error.try_set(Some("That password is not right.".into()))
                }
                Err(other) => _ = error.try_set(Some(other.to_string())),
            }
            busy.try_set(false);
        });
    }
}

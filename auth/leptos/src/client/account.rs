//! Typed calls to the routes under `account/`, for the caller's own sessions, tokens and second factors.

use picket_auth_types::{
    accounts::{CreatedPersonalToken, NewPersonalToken, PersonalToken, SessionInfo},
    fill,
    security::*,
};
use picket_base_ui::navigation::encode;

use super::interceptor::{Call, Client};

impl Client {
    pub(crate) fn sessions(self) -> Call<Vec<SessionInfo>> {
        self.list("account/sessions")
    }

    pub(crate) fn end_session(self, id: &str) -> Call<()> {
        self.submit(self.to("DELETE", &format!("account/sessions/{}", encode(id))))
    }

    pub(crate) fn personal_tokens(self) -> Call<Vec<PersonalToken>> {
        self.list("account/tokens")
    }

    pub(crate) fn create_token(self, token: &NewPersonalToken) -> Call<CreatedPersonalToken> {
        self.ask(self.to("POST", "account/tokens").json(token))
    }

    pub(crate) fn revoke_token(self, id: &str) -> Call<()> {
        self.submit(self.to("DELETE", &format!("account/tokens/{}", encode(id))))
    }

    pub(crate) fn totp_status(self) -> Call<TotpStatus> {
        self.ask(self.to("GET", "account/totp"))
    }

    pub(crate) fn begin_totp(self) -> Call<TotpEnrolment> {
        self.ask(self.to("POST", "account/totp"))
    }

    pub(crate) fn confirm_totp(self, code: &OneTimeCode) -> Call<RecoveryCodes> {
        self.ask(self.to("POST", "account/totp/confirm").json(code))
    }

    pub(crate) fn renew_recovery_codes(self) -> Call<RecoveryCodes> {
        self.ask(self.to("POST", "account/totp/recovery-codes"))
    }

    pub(crate) fn remove_totp(self) -> Call<()> {
        self.submit(self.to("DELETE", "account/totp"))
    }

    pub(crate) fn passkeys(self) -> Call<PasskeyList> {
        self.ask(self.to("GET", "account/passkeys"))
    }

    pub(crate) fn new_passkey_challenge(self) -> Call<PasskeyChallenge> {
        self.ask(self.to("POST", "account/passkeys/challenge"))
    }

    pub(crate) fn add_passkey(self, answer: &PasskeyAnswer) -> Call<()> {
        self.submit(self.to("POST", "account/passkeys").json(answer))
    }

    pub(crate) fn rename_passkey(self, id: &str, name: String) -> Call<()> {
        self.submit(
            self.to("PATCH", &format!("account/passkeys/{}", encode(id))).json(&fill!(PasskeyName { name })),
        )
    }

    pub(crate) fn remove_passkey(self, id: &str) -> Call<()> {
        self.submit(self.to("DELETE", &format!("account/passkeys/{}", encode(id))))
    }
}

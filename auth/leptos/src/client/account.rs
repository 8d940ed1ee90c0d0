//! Typed calls to the routes under `account/`, for the caller's own sessions, tokens and second factors.

use picket_auth_types::{
    accounts::{CreatedPersonalToken, NewPersonalToken, PersonalToken, SessionInfo},
    fill,
    security::*,
};
use picket_base_ui::navigation::encode;

use super::handle::{Call, Client};

impl Client {
    pub(crate) fn sessions(self) -> Call<Vec<SessionInfo>> {
        self.list("account/sessions")
    }

    pub(crate) fn end_session(self, id: &str) -> Call<()> {
        self.fetch_empty(self.route_request("DELETE", &format!("account/sessions/{}", encode(id))))
    }

    pub(crate) fn personal_tokens(self) -> Call<Vec<PersonalToken>> {
        self.list("account/tokens")
    }

    pub(crate) fn create_token(self, token: &NewPersonalToken) -> Call<CreatedPersonalToken> {
        self.fetch_json(self.route_request("POST", "account/tokens").json(token))
    }

    pub(crate) fn revoke_token(self, id: &str) -> Call<()> {
        self.fetch_empty(self.route_request("DELETE", &format!("account/tokens/{}", encode(id))))
    }

    pub(crate) fn totp_status(self) -> Call<TotpStatus> {
        self.fetch_json(self.route_request("GET", "account/totp"))
    }

    pub(crate) fn begin_totp(self) -> Call<TotpEnrolment> {
        self.fetch_json(self.route_request("POST", "account/totp"))
    }

    pub(crate) fn confirm_totp(self, code: &OneTimeCode) -> Call<RecoveryCodes> {
        self.fetch_json(self.route_request("POST", "account/totp/confirm").json(code))
    }

    pub(crate) fn renew_recovery_codes(self) -> Call<RecoveryCodes> {
        self.fetch_json(self.route_request("POST", "account/totp/recovery-codes"))
    }

    pub(crate) fn remove_totp(self) -> Call<()> {
        self.fetch_empty(self.route_request("DELETE", "account/totp"))
    }

    pub(crate) fn passkeys(self) -> Call<PasskeyList> {
        self.fetch_json(self.route_request("GET", "account/passkeys"))
    }

    pub(crate) fn new_passkey_challenge(self) -> Call<PasskeyChallenge> {
        self.fetch_json(self.route_request("POST", "account/passkeys/challenge"))
    }

    pub(crate) fn add_passkey(self, answer: &PasskeyAnswer) -> Call<()> {
        self.fetch_empty(self.route_request("POST", "account/passkeys").json(answer))
    }

    pub(crate) fn rename_passkey(self, id: &str, name: String) -> Call<()> {
        self.fetch_empty(
            self.route_request("PATCH", &format!("account/passkeys/{}", encode(id)))
                .json(&fill!(PasskeyName { name })),
        )
    }

    pub(crate) fn remove_passkey(self, id: &str) -> Call<()> {
        self.fetch_empty(self.route_request("DELETE", &format!("account/passkeys/{}", encode(id))))
    }
}

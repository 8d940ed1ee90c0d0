//! The routes under `account/`: the caller's own sessions, tokens and factors.

use picket_auth_types::{
    accounts::{CreatedPersonalToken, NewPersonalToken, PersonalToken, SessionInfo},
    fill,
    security::*,
};
use picket_base_ui::navigation::encode;

use super::{error::ApiResult, interceptor::Client, message::Request};

impl Client {
    pub(crate) async fn sessions(self) -> ApiResult<Vec<SessionInfo>> {
        self.list(&self.route("account/sessions")).await
    }

    pub(crate) async fn end_session(self, id: &str) -> ApiResult<()> {
        self.delete(&self.route(&format!("account/sessions/{}", encode(id)))).await
    }

    pub(crate) async fn personal_tokens(self) -> ApiResult<Vec<PersonalToken>> {
        self.list(&self.route("account/tokens")).await
    }

    pub(crate) async fn create_token(self, token: &NewPersonalToken) -> ApiResult<CreatedPersonalToken> {
        self.post(&self.route("account/tokens"), token).await
    }

    pub(crate) async fn revoke_token(self, id: &str) -> ApiResult<()> {
        self.delete(&self.route(&format!("account/tokens/{}", encode(id)))).await
    }

    pub(crate) async fn totp_status(self) -> ApiResult<TotpStatus> {
        self.get(&self.route("account/totp")).await
    }

    pub(crate) async fn begin_totp(self) -> ApiResult<TotpEnrolment> {
        self.call(Request::new("POST", &self.route("account/totp"))).await
    }

    pub(crate) async fn confirm_totp(self, code: &OneTimeCode) -> ApiResult<RecoveryCodes> {
        self.post(&self.route("account/totp/confirm"), code).await
    }

    pub(crate) async fn renew_recovery_codes(self) -> ApiResult<RecoveryCodes> {
        self.call(Request::new("POST", &self.route("account/totp/recovery-codes"))).await
    }

    pub(crate) async fn remove_totp(self) -> ApiResult<()> {
        self.delete(&self.route("account/totp")).await
    }

    pub(crate) async fn passkeys(self) -> ApiResult<PasskeyList> {
        self.get(&self.route("account/passkeys")).await
    }

    pub(crate) async fn new_passkey_challenge(self) -> ApiResult<PasskeyChallenge> {
        self.call(Request::new("POST", &self.route("account/passkeys/challenge"))).await
    }

    pub(crate) async fn add_passkey(self, answer: &PasskeyAnswer) -> ApiResult<()> {
        self.submit("POST", &self.route("account/passkeys"), answer).await
    }

    pub(crate) async fn rename_passkey(self, id: &str, name: String) -> ApiResult<()> {
        self.submit(
            "PATCH",
            &self.route(&format!("account/passkeys/{}", encode(id))),
            &fill!(PasskeyName { name }),
        )
        .await
    }

    pub(crate) async fn remove_passkey(self, id: &str) -> ApiResult<()> {
        self.delete(&self.route(&format!("account/passkeys/{}", encode(id)))).await
    }
}

//! The routes under `account/`: the caller's own sessions, tokens and factors.

use gloo_net::http::Method;
use picket_api::{
    accounts::{CreatedPersonalToken, NewPersonalToken, PersonalToken, SessionInfo},
    security::*,
};

use super::{ApiResult, Client, transport::Body};
use crate::browser::navigation::encode;

impl Client {
    pub async fn sessions(self) -> ApiResult<Vec<SessionInfo>> {
        self.list("account/sessions").await
    }

    pub async fn end_session(self, id: &str) -> ApiResult<()> {
        self.delete(&format!("account/sessions/{}", encode(id))).await
    }

    pub async fn personal_tokens(self) -> ApiResult<Vec<PersonalToken>> {
        self.list("account/tokens").await
    }

    pub async fn create_token(self, token: &NewPersonalToken) -> ApiResult<CreatedPersonalToken> {
        self.post("account/tokens", token).await
    }

    pub async fn revoke_token(self, id: &str) -> ApiResult<()> {
        self.delete(&format!("account/tokens/{}", encode(id))).await
    }

    pub async fn totp_status(self) -> ApiResult<TotpStatus> {
        self.get("account/totp").await
    }

    pub async fn begin_totp(self) -> ApiResult<TotpEnrolment> {
        self.call(Method::POST, "account/totp", Body::Empty).await
    }

    pub async fn confirm_totp(self, code: &OneTimeCode) -> ApiResult<RecoveryCodes> {
        self.post("account/totp/confirm", code).await
    }

    pub async fn renew_recovery_codes(self) -> ApiResult<RecoveryCodes> {
        self.call(Method::POST, "account/totp/recovery-codes", Body::Empty).await
    }

    pub async fn remove_totp(self) -> ApiResult<()> {
        self.delete("account/totp").await
    }

    pub async fn passkeys(self) -> ApiResult<PasskeyList> {
        self.get("account/passkeys").await
    }

    pub async fn new_passkey_challenge(self) -> ApiResult<PasskeyChallenge> {
        self.call(Method::POST, "account/passkeys/challenge", Body::Empty).await
    }

    pub async fn add_passkey(self, answer: &PasskeyAnswer) -> ApiResult<()> {
        self.send(Method::POST, "account/passkeys", answer).await
    }

    pub async fn rename_passkey(self, id: &str, name: String) -> ApiResult<()> {
        self.send(Method::PATCH, &format!("account/passkeys/{}", encode(id)), &PasskeyName { name }).await
    }

    pub async fn remove_passkey(self, id: &str) -> ApiResult<()> {
        self.delete(&format!("account/passkeys/{}", encode(id))).await
    }
}

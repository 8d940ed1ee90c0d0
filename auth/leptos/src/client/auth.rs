//! The routes under `auth/`.

use picket_auth_types::{
    accounts::{AcceptInvitation, InvitationDetails, InvitationToken},
    auth::{AuthConfig, ChangePassword, Credentials, LogoutReply, Secret, TokenReply, WhoAmI},
    fill,
    security::{PasskeyAnswer, PasskeyChallenge},
};

use super::{error::ApiResult, interceptor::Client, message::Request};

impl Client {
    pub(crate) async fn auth_config(self) -> ApiResult<AuthConfig> {
        self.unreported().get(&self.route("auth/config")).await
    }

    pub(crate) async fn whoami(self) -> ApiResult<WhoAmI> {
        self.unreported().get(&self.route("auth/whoami")).await
    }

    pub(crate) async fn issue_token(self, credentials: &Credentials) -> ApiResult<Secret> {
        let reply: TokenReply = self.unreported().post(&self.route("auth/token"), credentials).await?;
        Ok(reply.access_token)
    }

    pub(crate) async fn log_in(self, credentials: &Credentials) -> ApiResult<()> {
        self.unreported().submit("POST", &self.route("auth/login"), credentials).await
    }

    pub(crate) async fn passkey_challenge(self) -> ApiResult<PasskeyChallenge> {
        self.unreported().call(Request::new("POST", &self.route("auth/passkey/challenge"))).await
    }

    pub(crate) async fn log_in_with_passkey(self, answer: &PasskeyAnswer) -> ApiResult<()> {
        self.unreported().submit("POST", &self.route("auth/passkey"), answer).await
    }

    pub(crate) async fn inspect_invitation(self, token: Secret) -> ApiResult<InvitationDetails> {
        self.post(&self.route("auth/invitation/inspect"), &fill!(InvitationToken { token })).await
    }

    pub(crate) async fn accept_invitation(self, acceptance: &AcceptInvitation) -> ApiResult<()> {
        self.unreported().submit("POST", &self.route("auth/invitation/accept"), acceptance).await
    }

    pub(crate) async fn log_out(self) -> ApiResult<LogoutReply> {
        self.unreported().call(Request::new("POST", &self.route("auth/logout"))).await
    }

    pub(crate) async fn change_password(self, change: &ChangePassword) -> ApiResult<()> {
        self.submit("POST", &self.route("auth/change-password"), change).await
    }
}

//! The routes under `auth/`.

use gloo_net::http::Method;
use picket_api::{
    accounts::{AcceptInvitation, InvitationDetails, InvitationToken},
    auth::{AuthConfig, ChangePassword, Credentials, LogoutReply, Secret, TokenReply, WhoAmI},
    security::{PasskeyAnswer, PasskeyChallenge},
};

use super::{ApiResult, Client, transport::Body};

impl Client {
    pub async fn auth_config(self) -> ApiResult<AuthConfig> {
        self.unreported().get("auth/config").await
    }

    pub async fn whoami(self) -> ApiResult<WhoAmI> {
        self.unreported().get("auth/whoami").await
    }

    pub async fn issue_token(self, credentials: &Credentials) -> ApiResult<Secret> {
        let reply: TokenReply = self.unreported().post("auth/token", credentials).await?;
        Ok(reply.access_token)
    }

    pub async fn log_in(self, credentials: &Credentials) -> ApiResult<()> {
        self.unreported().send(Method::POST, "auth/login", credentials).await
    }

    pub async fn passkey_challenge(self) -> ApiResult<PasskeyChallenge> {
        self.unreported().call(Method::POST, "auth/passkey/challenge", Body::Empty).await
    }

    pub async fn log_in_with_passkey(self, answer: &PasskeyAnswer) -> ApiResult<()> {
        self.unreported().send(Method::POST, "auth/passkey", answer).await
    }

    pub async fn inspect_invitation(self, token: Secret) -> ApiResult<InvitationDetails> {
        self.post("auth/invitation/inspect", &InvitationToken { token }).await
    }

    pub async fn accept_invitation(self, acceptance: &AcceptInvitation) -> ApiResult<()> {
        self.unreported().send(Method::POST, "auth/invitation/accept", acceptance).await
    }

    pub async fn log_out(self) -> ApiResult<LogoutReply> {
        self.unreported().call(Method::POST, "auth/logout", Body::Empty).await
    }

    pub async fn change_password(self, change: &ChangePassword) -> ApiResult<()> {
        self.send(Method::POST, "auth/change-password", change).await
    }
}

//! The routes under `auth/`.

use gloo_net::http::Method;
use picket_api::auth::{
    AuthConfig, ChangePassword, ChangePasswordReply, Credentials, LoginReply, LogoutReply, Secret,
    TokenReply, WhoAmI,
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

    pub async fn log_in(self, credentials: &Credentials) -> ApiResult<LoginReply> {
        self.unreported().post("auth/login", credentials).await
    }

    pub async fn log_out(self) -> ApiResult<LogoutReply> {
        self.unreported().call(Method::POST, "auth/logout", Body::Empty).await
    }

    pub async fn change_password(self, change: &ChangePassword) -> ApiResult<ChangePasswordReply> {
        self.post("auth/change-password", change).await
    }
}

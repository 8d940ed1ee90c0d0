//! Typed calls to the routes under `auth/`, which sign in and out.

use picket_auth_types::{
    accounts::{AcceptInvitation, InvitationDetails, InvitationToken},
    auth::{AuthConfig, ChangePassword, Credentials, LogoutReply, Secret, TokenReply, WhoAmI},
    fill,
    security::{PasskeyAnswer, PasskeyChallenge},
};
use picket_base_ui::navigation::with_query;

use super::{
    handle::{Call, Client},
    message::Request,
};
use crate::store::installed_app;

impl Client {
    pub(crate) fn auth_config(self) -> Call<AuthConfig> {
        self.without_reporting().fetch_json(self.route_request("GET", "auth/config").anonymous())
    }

    pub(crate) fn whoami(self) -> Call<WhoAmI> {
        self.without_reporting().fetch_json(self.route_request("GET", "auth/whoami"))
    }

    pub(crate) fn issue_token(self, credentials: &Credentials) -> Call<TokenReply> {
        self.without_reporting().fetch_json(self.route_request("POST", "auth/token").json(credentials))
    }

    pub(super) fn refresh_token(self) -> Call<TokenReply> {
        let app_id = installed_app::id_if_cookie_is_copied().unwrap_or_default();
        let path = with_query("auth/refresh", &[("installedApp", &app_id)]);
        self.without_reporting()
            .fetch_json(Request { outlives_page: true, ..self.route_request("POST", &path).anonymous() })
    }

    /// Revokes a token that has been replaced.
    pub(crate) fn end_token(self, token: &Secret) -> Call<()> {
        let request = self.route_request("POST", "auth/logout?tokenOnly=true").anonymous();
        self.without_reporting().fetch_empty(self.with_bearer(request, token))
    }

    pub(crate) fn log_in(self, credentials: &Credentials) -> Call<()> {
        self.without_reporting().fetch_empty(self.route_request("POST", "auth/login").json(credentials))
    }

    pub(crate) fn passkey_challenge(self) -> Call<PasskeyChallenge> {
        self.without_reporting().fetch_json(self.route_request("POST", "auth/passkey/challenge"))
    }

    pub(crate) fn log_in_with_passkey(self, answer: &PasskeyAnswer) -> Call<()> {
        self.without_reporting().fetch_empty(self.route_request("POST", "auth/passkey").json(answer))
    }

    pub(crate) fn inspect_invitation(self, token: Secret) -> Call<InvitationDetails> {
        self.fetch_json(
            self.route_request("POST", "auth/invitation/inspect").json(&fill!(InvitationToken { token })),
        )
    }

    pub(crate) fn accept_invitation(self, acceptance: &AcceptInvitation) -> Call<()> {
        self.without_reporting()
            .fetch_empty(self.route_request("POST", "auth/invitation/accept").json(acceptance))
    }

    pub(crate) fn log_out(self) -> Call<LogoutReply> {
        self.without_reporting().fetch_json(self.route_request("POST", "auth/logout"))
    }

    pub(crate) fn change_password(self, change: &ChangePassword) -> Call<()> {
        self.fetch_empty(self.route_request("POST", "auth/change-password").json(change))
    }
}

//! The routes under `admin/`, and the audit log.

use picket_auth_types::{
    accounts::{Account, AccountChange, Invitation, NewAccount, RemovedUser, Role, RoleDefinition},
    fill,
    security::{AuditPage, SecondFactorRule},
};
use picket_base_ui::navigation::{encode, with_query};

use super::{error::ApiResult, interceptor::Client, message::Request};

/// What is empty does not narrow.
#[derive(Clone, Default, PartialEq)]
pub struct AuditFilter {
    /// Everyone's entries, for an admin, instead of the caller's own.
    pub of_everyone: bool,
    pub event: String,
    pub user: String,
    pub address: String,
}

fn user_path(id: &str, rest: &str) -> String {
    format!("admin/users/{}{rest}", encode(id))
}

fn role_path(name: &str, rest: &str) -> String {
    format!("admin/roles/{}{rest}", encode(name))
}

impl Client {
    pub(crate) async fn users(self) -> ApiResult<Vec<Account>> {
        self.list(&self.route("admin/users")).await
    }

    pub(crate) async fn invite(self, account: &NewAccount) -> ApiResult<Invitation> {
        self.post(&self.route("admin/users"), account).await
    }

    pub(crate) async fn change_user(self, id: &str, change: &AccountChange) -> ApiResult<()> {
        self.submit("PATCH", &self.route(&user_path(id, "")), change).await
    }

    pub(crate) async fn remove_user(self, id: &str) -> ApiResult<()> {
        self.delete(&self.route(&user_path(id, ""))).await
    }

    pub(crate) async fn password_link(self, id: &str) -> ApiResult<Invitation> {
        self.call(Request::new("POST", &self.route(&user_path(id, "/reset")))).await
    }

    pub(crate) async fn end_sessions_of(self, id: &str) -> ApiResult<()> {
        self.delete(&self.route(&user_path(id, "/sessions"))).await
    }

    pub(crate) async fn removed_users(self) -> ApiResult<Vec<RemovedUser>> {
        self.list(&self.route("admin/removed-users")).await
    }

    pub(crate) async fn let_back_in(self, id: &str) -> ApiResult<()> {
        self.delete(&self.route(&format!("admin/removed-users/{}", encode(id)))).await
    }

    pub(crate) async fn roles(self) -> ApiResult<Vec<Role>> {
        self.list(&self.route("admin/roles")).await
    }

    pub(crate) async fn put_role(self, name: &str, definition: &RoleDefinition) -> ApiResult<()> {
        self.submit("PUT", &self.route(&role_path(name, "")), definition).await
    }

    pub(crate) async fn require_second_factor(self, name: &str, required: bool) -> ApiResult<()> {
        self.submit(
            "PUT",
            &self.route(&role_path(name, "/second-factor")),
            &fill!(SecondFactorRule { required }),
        )
        .await
    }

    pub(crate) async fn remove_role(self, name: &str) -> ApiResult<()> {
        self.delete(&self.route(&role_path(name, ""))).await
    }

    pub(crate) async fn audit_log(self, filter: &AuditFilter, cursor: &str) -> ApiResult<AuditPage> {
        let AuditFilter { of_everyone, event, user, address } = filter;
        let path = if *of_everyone { "admin/audit" } else { "account/audit" };
        let query = [("event", event.as_str()), ("user", user), ("address", address), ("cursor", cursor)];
        self.get(&self.route(&with_query(path, &query))).await
    }
}

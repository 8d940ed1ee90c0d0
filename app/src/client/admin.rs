//! The routes under `admin/`, and the audit log.

use gloo_net::http::Method;
use picket_api::{
    accounts::{Account, AccountChange, Invitation, NewAccount, RemovedUser, Role, RoleDefinition},
    library::{Reach, ScopeChange},
    security::{AuditPage, SecondFactorRule},
};

use super::{ApiResult, Client, transport::Body};
use crate::browser::navigation::{encode, with_query};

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
    pub async fn users(self) -> ApiResult<Vec<Account>> {
        self.list("admin/users").await
    }

    pub async fn invite(self, account: &NewAccount) -> ApiResult<Invitation> {
        self.post("admin/users", account).await
    }

    pub async fn change_user(self, id: &str, change: &AccountChange) -> ApiResult<()> {
        self.send(Method::PATCH, &user_path(id, ""), change).await
    }

    pub async fn remove_user(self, id: &str) -> ApiResult<()> {
        self.delete(&user_path(id, "")).await
    }

    pub async fn password_link(self, id: &str) -> ApiResult<Invitation> {
        self.call(Method::POST, &user_path(id, "/reset"), Body::Empty).await
    }

    pub async fn end_sessions_of(self, id: &str) -> ApiResult<()> {
        self.delete(&user_path(id, "/sessions")).await
    }

    pub async fn removed_users(self) -> ApiResult<Vec<RemovedUser>> {
        self.list("admin/removed-users").await
    }

    pub async fn let_back_in(self, id: &str) -> ApiResult<()> {
        self.delete(&format!("admin/removed-users/{}", encode(id))).await
    }

    pub async fn reach(self, change: &ScopeChange) -> ApiResult<Reach> {
        self.post("admin/reach", change).await
    }

    pub async fn roles(self) -> ApiResult<Vec<Role>> {
        self.list("admin/roles").await
    }

    pub async fn put_role(self, name: &str, definition: &RoleDefinition) -> ApiResult<()> {
        self.send(Method::PUT, &role_path(name, ""), definition).await
    }

    pub async fn require_second_factor(self, name: &str, required: bool) -> ApiResult<()> {
        self.send(Method::PUT, &role_path(name, "/second-factor"), &SecondFactorRule { required }).await
    }

    pub async fn remove_role(self, name: &str) -> ApiResult<()> {
        self.delete(&role_path(name, "")).await
    }

    pub async fn audit_log(self, filter: &AuditFilter, cursor: &str) -> ApiResult<AuditPage> {
        let AuditFilter { of_everyone, event, user, address } = filter;
        let path = if *of_everyone { "admin/audit" } else { "account/audit" };
        let query = [("event", event.as_str()), ("user", user), ("address", address), ("cursor", cursor)];
        self.get(&with_query(path, &query)).await
    }
}

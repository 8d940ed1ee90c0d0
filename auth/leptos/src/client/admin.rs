//! Typed calls to the routes under `admin/`, and to the audit log.

use picket_auth_types::{
    accounts::{Account, AccountChange, Invitation, NewAccount, RemovedUser, Role, RoleDefinition},
    fill,
    security::{AuditPage, SecondFactorRule},
};
use picket_base_ui::navigation::{encode, with_query};

use super::handle::{Call, Client};

/// Selects entries of the audit log. An empty field matches every entry.
#[derive(Clone, Default, PartialEq)]
pub struct AuditFilter {
    /// Asks for everyone's entries instead of the caller's own. Only an admin may.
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

/// Makes a save conditional: the server refuses it unless each of the versions that were `seen` is still current.
fn if_version(path: &str, seen: &[String]) -> String {
    with_query(path, &[("ifVersion", &seen.join(","))])
}

impl Client {
    pub(crate) fn users(self) -> Call<Vec<Account>> {
        self.list("admin/users")
    }

    pub(crate) fn invite(self, account: &NewAccount, seen: &[String]) -> Call<Invitation> {
        self.fetch_json(self.route_request("POST", &if_version("admin/users", seen)).json(account))
    }

    pub(crate) fn change_user(self, id: &str, change: &AccountChange, seen: &[String]) -> Call<()> {
        self.fetch_empty(self.route_request("PATCH", &if_version(&user_path(id, ""), seen)).json(change))
    }

    pub(crate) fn remove_user(self, id: &str, seen: &[String]) -> Call<()> {
        self.fetch_empty(self.route_request("DELETE", &if_version(&user_path(id, ""), seen)))
    }

    pub(crate) fn password_link(self, id: &str) -> Call<Invitation> {
        self.fetch_json(self.route_request("POST", &user_path(id, "/reset")))
    }

    pub(crate) fn end_sessions_of(self, id: &str) -> Call<()> {
        self.fetch_empty(self.route_request("DELETE", &user_path(id, "/sessions")))
    }

    pub(crate) fn removed_users(self) -> Call<Vec<RemovedUser>> {
        self.list("admin/removed-users")
    }

    pub(crate) fn let_back_in(self, id: &str) -> Call<()> {
        self.fetch_empty(self.route_request("DELETE", &format!("admin/removed-users/{}", encode(id))))
    }

    pub(crate) fn roles(self) -> Call<Vec<Role>> {
        self.list("admin/roles")
    }

    pub(crate) fn put_role(self, name: &str, definition: &RoleDefinition, seen: &[String]) -> Call<()> {
        self.fetch_empty(self.route_request("PUT", &if_version(&role_path(name, ""), seen)).json(definition))
    }

    pub(crate) fn require_second_factor(self, name: &str, required: bool, seen: &[String]) -> Call<()> {
        let path = if_version(&role_path(name, "/second-factor"), seen);
        self.fetch_empty(self.route_request("PUT", &path).json(&fill!(SecondFactorRule { required })))
    }

    pub(crate) fn remove_role(self, name: &str, seen: &[String]) -> Call<()> {
        self.fetch_empty(self.route_request("DELETE", &if_version(&role_path(name, ""), seen)))
    }

    pub(crate) fn audit_log(self, filter: &AuditFilter, cursor: &str) -> Call<AuditPage> {
        let AuditFilter { of_everyone, event, user, address } = filter;
        let path = if *of_everyone { "admin/audit" } else { "account/audit" };
        let query =
            [("event", event.as_str()), ("userContains", user), ("address", address), ("cursor", cursor)];
        self.fetch_json(self.route_request("GET", &with_query(path, &query)))
    }
}

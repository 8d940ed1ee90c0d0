//! An app's description of itself.

use crate::{
    permission::{Admin, Permission},
    security::AuditEvent,
};

/// Describes your app to the server crate and the browser crate. Build it in one function that both call.
///
/// Paths begin with `/`, do not end with one, and never hold the sub-path of `PUBLIC_URL`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct App {
    /// The app's name, as the login page, authenticator apps and passkeys show it.
    pub name: &'static str,
    /// The prefix of cookie names and personal tokens. By default, it is the ASCII letters and digits of `name`.
    pub short_name: String,
    /// Where your API is. The client's paths are relative to it, and its bearer token goes nowhere else. `/api` by default.
    pub api_root: &'static str,
    /// Where `auth/…`, `account/…` and `admin/…` are mounted, if not at `api_root`.
    pub routes_root: Option<&'static str>,
    /// Where the guard sends a visitor. `/login` by default.
    pub login_page: &'static str,
    /// Where one-time links lead. `/invite` by default.
    pub invite_page: &'static str,
    /// Where people manage how they sign in. `/account` by default.
    pub account_page: &'static str,
    /// The names of the app's permissions, including `admin`. [`App::permissions`] sets them.
    pub permissions: Vec<&'static str>,
    /// Each permission's name and a description of what it allows, for the forms that assign permissions.
    pub permission_words: Vec<(&'static str, &'static str)>,
    /// The permissions that are ticked in the form for a new personal token. By default, only the first is.
    pub token_permissions: Vec<&'static str>,
    /// The built-in roles, which admins cannot change. The first is `admin`, and [`App::role`] adds more.
    pub roles: Vec<BuiltInRole>,
    /// The built-in role of `API_BEARER_TOKEN`. Without one, that token has every permission but `admin`.
    pub script_role: Option<&'static str>,
    /// The name and display text of each event in the audit log. Add your own.
    pub audit_events: Vec<(&'static str, &'static str)>,
    /// What the admin page calls an empty scope. `Everything` by default.
    pub whole_scope: &'static str,
    /// Words that an attacker would try as passwords for this app. A password that is built on one is refused.
    pub obvious_words: &'static [&'static str],
    /// The commands that error messages tell the operator to run.
    pub commands: Commands,
}

/// A role that is defined in code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuiltInRole {
    /// The role's name, in lower case.
    pub name: &'static str,
    /// The names of the role's permissions.
    pub permissions: Vec<&'static str>,
    /// Where the permissions apply, as text that only your app interprets. Empty means everywhere.
    pub scope: &'static str,
}

/// The command lines of your app that messages can suggest, where it has them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Commands {
    /// The command that writes the owner's settings.
    pub set_up: Option<&'static str>,
    /// The command that resets the owner's password or the access key.
    pub reset_password: Option<&'static str>,
    /// The command that makes a user an admin.
    pub make_admin: Option<&'static str>,
    /// The command that signs in with a personal token.
    pub client: Option<&'static str>,
}

impl App {
    /// The role that everyone has where `PUBLIC_READ` is on, if the app has one of this name.
    pub const VISITOR: &str = "visitor";

    /// Describes an app whose only permission, and only role, is `admin`.
    pub fn new(name: &'static str) -> Self {
        let admin = Admin.name();
        Self {
            name,
            short_name: name.to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), ""),
            api_root: "/api",
            routes_root: None,
            login_page: "/login",
            invite_page: "/invite",
            account_page: "/account",
            permissions: vec![admin],
            permission_words: vec![(admin, "Manage people and roles, and so take any permission.")],
            token_permissions: Vec::new(),
            roles: vec![BuiltInRole { name: admin, permissions: vec![admin], scope: "" }],
            script_role: None,
            audit_events: AuditEvent::ALL.iter().map(|event| (event.name(), event.words())).collect(),
            whole_scope: "Everything",
            obvious_words: &[],
            commands: Commands::default(),
        }
    }

    /// Sets the permissions. `admin` is added if it is not among them, and the role `admin` gets them all.
    pub fn permissions(mut self, all: &[impl Permission]) -> Self {
        self.permissions = names(all);
        if !self.permissions.contains(&Admin.name()) {
            self.permissions.push(Admin.name());
        }
        self.roles[0].permissions.clone_from(&self.permissions);
        self
    }

    /// Adds a built-in role. The name [`App::VISITOR`] has a special meaning.
    pub fn role(mut self, name: &'static str, permissions: &[impl Permission], scope: &'static str) -> Self {
        self.roles.push(BuiltInRole { name, permissions: names(permissions), scope });
        self
    }

    /// Returns the path at which the sign-in routes are mounted.
    pub fn routes_at(&self) -> &'static str {
        self.routes_root.unwrap_or(self.api_root)
    }

    /// Returns the built-in role of this name.
    pub fn find_role(&self, name: &str) -> Option<&BuiltInRole> {
        self.roles.iter().find(|role| role.name == name)
    }
}

fn names(permissions: &[impl Permission]) -> Vec<&'static str> {
    permissions.iter().map(|permission| permission.name()).collect()
}

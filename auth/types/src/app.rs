//! An app's description of itself.

use crate::{Admin, Permission, security::AuditEvent};

/// What both halves must know of your app. Make it in one function that both call.
///
/// Paths begin with `/`, do not end with one, and never hold the sub-path of `PUBLIC_URL`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct App {
    /// For the login page, authenticator apps and passkeys.
    pub name: &'static str,
    /// Begins the names of cookies and personal tokens. By default, the ASCII letters and digits of `name`.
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
    /// Their names, with `admin` among them. [`App::permissions`] sets them.
    pub permissions: Vec<&'static str>,
    /// What each permission allows, by its name, for the forms that hand it out.
    pub permission_words: Vec<(&'static str, &'static str)>,
    /// Ticked in the form for a new personal token. By default, the first permission is.
    pub token_permissions: Vec<&'static str>,
    /// Those that nobody can change. The first is `admin`, and [`App::role`] adds more.
    pub roles: Vec<BuiltInRole>,
    /// The built-in role of `API_BEARER_TOKEN`. Without one, that has every permission but `admin`.
    pub script_role: Option<&'static str>,
    /// The name of each event in the audit log, and its words. Add your own.
    pub audit_events: Vec<(&'static str, &'static str)>,
    /// What the admin page calls an empty scope. `Everything` by default.
    pub whole_scope: &'static str,
    /// Words that a guesser would try on this app. A password that is built on one is refused.
    pub obvious_words: &'static [&'static str],
    /// For messages that tell the host what to run.
    pub commands: Commands,
}

/// A role that is defined in code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuiltInRole {
    /// In lower case.
    pub name: &'static str,
    /// Their names.
    pub permissions: Vec<&'static str>,
    /// Text that only your app reads, to say where the permissions hold. Empty means everywhere.
    pub scope: &'static str,
}

/// Your app's commands, where it has them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Commands {
    /// Writes the owner's settings.
    pub set_up: Option<&'static str>,
    /// Resets the owner's password or the access key.
    pub reset_password: Option<&'static str>,
    /// Makes a user an admin.
    pub make_admin: Option<&'static str>,
    /// Takes a personal token.
    pub client: Option<&'static str>,
}

impl App {
    /// The role that everyone has where `PUBLIC_READ` is on, if the app has one of this name.
    pub const VISITOR: &str = "visitor";

    /// An app whose only permission, and only role, is `admin`.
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

    /// Adds a built-in role. See [`App::VISITOR`] for the one name that means more.
    pub fn role(mut self, name: &'static str, permissions: &[impl Permission], scope: &'static str) -> Self {
        self.roles.push(BuiltInRole { name, permissions: names(permissions), scope });
        self
    }

    /// Where the sign-in routes are mounted.
    pub fn routes_at(&self) -> &'static str {
        self.routes_root.unwrap_or(self.api_root)
    }

    /// The built-in role of this name.
    pub fn find_role(&self, name: &str) -> Option<&BuiltInRole> {
        self.roles.iter().find(|role| role.name == name)
    }
}

fn names(permissions: &[impl Permission]) -> Vec<&'static str> {
    permissions.iter().map(|permission| permission.name()).collect()
}

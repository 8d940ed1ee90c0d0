//! Who a caller is, and what they were granted.

use std::borrow::Cow;

use picket_api::auth::{AuthType, Method, Permission, User};

use super::token::TokenHash;

/// What one role allows. The scope is text that `auth` carries and never reads.
#[derive(Clone, Debug)]
pub struct Grant {
    pub permissions: Cow<'static, [Permission]>,
    pub scope: Cow<'static, str>,
}

/// A role that every installation has, and nobody can change.
pub struct BuiltInRole {
    pub name: &'static str,
    pub grant: Grant,
}

const fn built_in(
    name: &'static str,
    permissions: &'static [Permission],
    scope: &'static str,
) -> BuiltInRole {
    BuiltInRole {
        name,
        grant: Grant { permissions: Cow::Borrowed(permissions), scope: Cow::Borrowed(scope) },
    }
}

pub static ADMIN: BuiltInRole = built_in("admin", &Permission::ALL, "");
pub static EDITOR: BuiltInRole =
    built_in("editor", &[Permission::Read, Permission::Upload, Permission::Edit, Permission::Delete], "");
pub static VIEWER: BuiltInRole = built_in("viewer", &[Permission::Read], "");
pub static VISITOR: BuiltInRole = built_in("visitor", &[Permission::Read], "-private");

pub static BUILT_IN_ROLES: [&BuiltInRole; 4] = [&ADMIN, &EDITOR, &VIEWER, &VISITOR];

/// A provider's answer to a good credential.
#[derive(Clone, Debug)]
pub struct Identity {
    pub user: User,
    pub method: Method,
    pub grants: Vec<Grant>,
    /// For a personal token, all that its owner has. It allows nothing.
    pub owners_grants: Vec<Grant>,
    pub expires_at: Option<i64>,
    /// The session or JWT that signing out ends.
    pub credential: Option<TokenHash>,
    /// When the person last proved who they are. None for a script's token, and for HTTP Basic.
    pub signed_in_at: Option<i64>,
    pub by_passkey: bool,
    pub factor: Factor,
    /// Whether a role of theirs is not among the grants, for want of a second factor.
    pub has_withheld_roles: bool,
    pub used_default_password: bool,
}

/// Whether a credential goes back to a second factor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Factor {
    NoneSetUp,
    Shown,
    /// They have one, as when someone with a passkey signs in by password.
    NotShown,
}

impl Identity {
    pub fn new(user: User, method: Method, grants: Vec<Grant>) -> Self {
        Self {
            user,
            method,
            grants,
            owners_grants: Vec::new(),
            expires_at: None,
            credential: None,
            signed_in_at: None,
            by_passkey: false,
            factor: Factor::NoneSetUp,
            has_withheld_roles: false,
            used_default_password: false,
        }
    }

    pub fn may(&self, permission: Permission) -> bool {
        self.grants.iter().any(|grant| grant.permissions.contains(&permission))
    }

    /// For the modes that have one user, who is known by the mode's name.
    pub fn sole_user(method: Method, username: &str, role: &BuiltInRole) -> Self {
        let user = User {
            id: method.name().to_owned(),
            username: username.to_owned(),
            email: None,
            auth_type: AuthType::Internal,
            roles: vec![role.name.to_owned()],
            groups: None,
        };
        Self::new(user, method, vec![role.grant.clone()])
    }
}

/// Whoever made a request: someone signed in, or a visitor.
#[derive(Clone, Debug)]
pub struct Caller {
    pub identity: Option<Identity>,
    /// Whether visitors may browse. Everyone has what visitors have.
    pub(super) public_read: bool,
}

impl Caller {
    /// The scope of each role that gives `permission`. Permissions and scopes never mix across roles.
    pub fn scopes(&self, permission: Permission) -> impl Iterator<Item = &str> {
        let own = self.identity.iter().flat_map(|identity| &identity.grants);
        own.chain(self.public_read.then_some(&VISITOR.grant))
            .filter(move |grant| grant.permissions.contains(&permission))
            .map(|grant| grant.scope.as_ref())
    }

    /// As `scopes`, for the person behind the request, whom a token may hold back.
    pub fn persons_scopes(&self, permission: Permission) -> impl Iterator<Item = &str> {
        let owners = self.identity.iter().flat_map(|identity| &identity.owners_grants);
        let owners = owners.filter(move |grant| grant.permissions.contains(&permission));
        self.scopes(permission).chain(owners.map(|grant| grant.scope.as_ref()))
    }

    pub fn may(&self, permission: Permission) -> bool {
        self.scopes(permission).next().is_some()
    }

    pub fn permissions(&self) -> Vec<Permission> {
        Permission::ALL.into_iter().filter(|permission| self.may(*permission)).collect()
    }
}

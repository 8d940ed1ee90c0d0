//! Who a caller is, and what they were granted.

use std::borrow::Cow;

use picket_auth_types::{
    BuiltInRole, Permission,
    auth::{AuthType, Method, User},
    fill,
};

use super::token::TokenHash;

/// What one role allows. The scope is text that this crate carries and never reads.
#[derive(Clone, Debug)]
pub struct Grant {
    pub permissions: Cow<'static, [&'static str]>,
    pub scope: Cow<'static, str>,
}

impl Grant {
    pub fn scopes<'a>(
        grants: impl Iterator<Item = &'a Self>,
        permission: &'static str,
    ) -> impl Iterator<Item = &'a str> {
        grants.filter(move |grant| grant.permissions.contains(&permission)).map(|grant| grant.scope.as_ref())
    }
}

impl From<&'static BuiltInRole> for Grant {
    fn from(role: &'static BuiltInRole) -> Self {
        Self { permissions: Cow::Borrowed(&role.permissions), scope: Cow::Borrowed(role.scope) }
    }
}

/// The caller that a valid credential stands for, as a provider reports it.
#[derive(Clone, Debug)]
pub struct Identity {
    pub user: User,
    pub method: Method,
    pub grants: Vec<Grant>,
    /// For a personal token, all the grants of its owner. They do not authorize the request.
    pub owners_grants: Vec<Grant>,
    pub expires_at: Option<i64>,
    /// The session or JWT that signing out ends.
    pub credential: Option<TokenHash>,
    /// When the person last proved who they are. None for a script's token, and for HTTP Basic.
    pub signed_in_at: Option<i64>,
    pub by_passkey: bool,
    pub remembered: bool,
    pub factor: Factor,
    /// Whether a role is left out of the grants because it needs a second factor that was not given.
    pub has_withheld_roles: bool,
    pub used_default_password: bool,
}

/// Whether the sign-in behind a credential included a second factor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Factor {
    NoneSetUp,
    Shown,
    /// The user has a second factor but did not use it, as when someone with a passkey signs in by password.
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
            remembered: false,
            factor: Factor::NoneSetUp,
            has_withheld_roles: false,
            used_default_password: false,
        }
    }

    pub fn may(&self, permission: impl Permission) -> bool {
        self.grants.iter().any(|grant| grant.permissions.contains(&permission.name()))
    }

    pub fn if_id_is(self, id: &str) -> Option<Self> {
        (self.user.id == id).then_some(self)
    }

    /// Builds the identity for a mode that has only one user. The user's id is the mode's name.
    pub fn sole_user(method: Method, username: &str, role: &'static BuiltInRole) -> Self {
        let user = fill!(User {
            id: method.name().to_owned(),
            username: username.to_owned(),
            email: None,
            auth_type: AuthType::Internal,
            roles: vec![role.name.to_owned()],
            groups: None,
        });
        Self::new(user, method, vec![role.into()])
    }
}

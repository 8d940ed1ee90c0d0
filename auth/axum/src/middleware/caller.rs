//! The public extractors, through which an app's handler states who may call it.

use std::{marker::PhantomData, ops::Deref};

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, request::Parts},
};
use picket_auth_types::{
    App, Permission,
    accounts::Role,
    auth::{Secret, User},
};

use super::{
    extractors::{Authenticated, HasIdentity},
    layer::RequestContext,
};
use crate::{
    audit::Auditor,
    credentials::{
        identity::{Grant, Identity},
        token::secrets_match,
    },
    error::{AuthError, Error},
    refusal,
    request::{authorization::Authorization, credentials::Purpose},
    users::built_in_role,
};

/// An extractor for any caller with a valid credential, including a user with no role and a script's token. Everyone
/// else gets 401. To decide what the caller may do, use [`Require`], and not their `roles`.
pub struct SignedIn(pub User);

impl<S: Sync> FromRequestParts<S> for SignedIn {
    type Rejection = AuthError;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, AuthError> {
        Ok(Self(Authenticated::from_request_parts(parts, state).await?.0.user))
    }
}

/// An extractor for a [`Caller`] who has the permission `N`. Without it, a visitor gets 401 and a signed-in user 403.
///
/// ```
/// picket_auth::permissions! { pub enum Permission { Write = "write" } }
///
/// async fn write(caller: picket_auth::Require<need::Write>) -> String {
///     caller.user().map_or("a visitor".into(), |user| user.username.clone())
/// }
/// # fn main() {}
/// ```
pub struct Require<N>(Caller, PhantomData<fn() -> N>);

/// Wraps the permission in `Require<OrMedia<N>>`, to accept the media cookie as well as a bearer token.
///
/// Use it for files that a browser fetches by itself, as for an `<img>`, where it cannot add a header. The `owner` and
/// `token` modes set the cookie. Such a route must not change anything.
pub struct OrMedia<N>(PhantomData<N>);

/// A permission that [`Require`] can demand: a type from [`permissions!`](crate::permissions), [`Admin`](crate::Admin)
/// or [`OrMedia`].
pub trait Need: sealed::Need {}

mod sealed {
    pub trait Need {
        const IS_MEDIA: bool;

        fn permission() -> &'static str;
    }
}

impl<N: sealed::Need> Need for N {}

impl<N: Permission + Default> sealed::Need for N {
    const IS_MEDIA: bool = false;

    fn permission() -> &'static str {
        N::default().name()
    }
}

impl<N: Permission + Default> sealed::Need for OrMedia<N> {
    const IS_MEDIA: bool = true;

    fn permission() -> &'static str {
        N::default().name()
    }
}

impl<N: Need, S: Sync> FromRequestParts<S> for Require<N> {
    type Rejection = AuthError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, AuthError> {
        let context = RequestContext::of(parts)?;
        let request =
            context.credentials(&parts.headers, if N::IS_MEDIA { Purpose::Media } else { Purpose::Api });
        let identity = context.auth.identify(&request).await?.map(|(identity, _)| identity);
        if context.auth.scopes(identity.as_ref(), N::permission()).next().is_some() {
            Ok(Self(Caller { identity, context }, PhantomData))
        } else if identity.is_some() {
            Err(Error::Forbidden(format!("You do not have the {} permission", N::permission())).into())
        } else {
            Err(context.auth.unauthorized(&request).into())
        }
    }
}

impl<N> Deref for Require<N> {
    type Target = Caller;

    fn deref(&self) -> &Caller {
        &self.0
    }
}

impl<N> HasIdentity for Require<N> {
    fn identity(&self) -> Option<&Identity> {
        self.0.identity.as_ref()
    }
}

/// The signed-in user or visitor who made a request. A signed-in user also has every permission that visitors have.
pub struct Caller {
    pub(crate) identity: Option<Identity>,
    context: RequestContext,
}

/// A role, and the number of users who hold it.
#[non_exhaustive]
pub struct RoleHolders {
    /// The role, with its permissions and scope.
    pub role: Role,
    /// How many users hold the role, or `None` for the visitor role.
    pub holders: Option<u64>,
}

impl Caller {
    /// Returns the signed-in user, or `None` for a visitor.
    pub fn user(&self) -> Option<&User> {
        self.identity.as_ref().map(|identity| &identity.user)
    }

    /// Returns whether the caller has a permission in at least one scope.
    pub fn may(&self, permission: impl Permission) -> bool {
        self.scopes(permission).next().is_some()
    }

    /// Returns the scope of each role that gives `permission`. One role's permission never combines with another's
    /// scope.
    pub fn scopes<P: Permission>(&self, permission: P) -> impl Iterator<Item = &str> {
        self.context.auth.scopes(self.identity.as_ref(), permission.name())
    }

    /// Returns the scopes of the caller's whole account. It differs from [`Self::scopes`] only for a personal token,
    /// which may have fewer permissions than its owner.
    pub fn account_scopes<P: Permission>(&self, permission: P) -> impl Iterator<Item = &str> {
        let owners = self.identity.iter().flat_map(|identity| &identity.owners_grants);
        self.scopes(permission).chain(Grant::scopes(owners, permission.name()))
    }

    /// Writes to the audit log in the caller's name. `event` is a name in [`App::audit_events`]. A failure is only
    /// logged, since the event has already happened.
    pub async fn audit(&self, event: &str, detail: &str) {
        self.auditor().write(event, None, detail).await;
    }

    /// Lists each role with its number of holders, and the visitor role if visitors are allowed. Use it to show whom a
    /// change would affect.
    pub async fn role_holders(&self) -> Result<Vec<RoleHolders>, AuthError> {
        let auth = &self.context.auth;
        let visitor = auth.app.find_role(App::VISITOR).filter(|_| auth.config.public_read);
        let mut all =
            Vec::from_iter(visitor.map(|role| RoleHolders { role: built_in_role(role), holders: None }));
        let Some(user_store) = &auth.user_store else { return Ok(all) };
        let people = user_store.people().await?;
        for role in user_store.roles().await? {
            let holders =
                people.iter().filter(|person| person.roles.iter().any(|held| held.name == role.name));
            all.push(RoleHolders { holders: Some(holders.count() as u64), role });
        }
        Ok(all)
    }

    pub(crate) fn auditor(&self) -> Auditor {
        Auditor::new(&self.context.auth.db, self.user(), self.context.client.address)
    }
}

/// Checks that the request has the bearer token `expected`, in constant time. Use it for a route that has a long random
/// token of its own, outside the sign-in modes.
pub fn require_bearer(headers: &HeaderMap, expected: &Secret) -> Result<(), AuthError> {
    Err(AuthError(match Authorization::of(headers) {
        Authorization::Bearer { token, .. } if secrets_match(token, expected.expose()) => return Ok(()),
        Authorization::Bearer { .. } => refusal::invalid("Invalid API token"),
        Authorization::Absent => refusal::missing(refusal::MISSING_HEADER),
        _ => refusal::malformed(),
    }))
}

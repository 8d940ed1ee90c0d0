//! Support for credentials that a user issues to guests with no account, such as share links. The app stores them and
//! decides what they open. The crate reports what their issuer may do now, and checks their passwords.

use axum::{Router, extract::FromRequestParts, http::request::Parts, middleware};
use picket_auth_types::{
    Permission,
    auth::{Secret, User},
};
use serde::{Deserialize, Serialize};

use crate::{
    auth::Auth,
    credentials::{
        identity::{Factor, Grant, Identity},
        password::{PasswordHash, Passwords},
    },
    error::AuthError,
    middleware::{
        caller::Caller,
        layer::{self, RequestContext},
    },
};

/// What [`Caller::issuer_ref`] holds. Apps store it, so every later release must read it.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct IssuerRef {
    id: String,
    by_second_factor: bool,
}

impl Caller {
    /// Returns a reference to the caller, to store with a credential that they issue, such as a share link. Pass it to
    /// [`Auth::issuer`] later. It is not secret, and is `None` for a visitor.
    pub fn issuer_ref(&self) -> Option<String> {
        let Identity { user, factor, .. } = self.identity.as_ref()?;
        serde_json::to_string(&IssuerRef { id: user.id.clone(), by_second_factor: *factor == Factor::Shown })
            .ok()
    }

    /// Returns whether `issuer_ref` refers to the caller. If it was made with a second factor, this is false while the
    /// caller has a role withheld for lack of one.
    pub fn is_issuer_of(&self, issuer_ref: &str) -> bool {
        let both = self.identity.as_ref().zip(serde_json::from_str::<IssuerRef>(issuer_ref).ok());
        both.is_some_and(|(me, stored)| {
            me.user.id == stored.id && !(stored.by_second_factor && me.has_withheld_roles)
        })
    }
}

/// The user who issued a guest's credential, with the permissions that they have now.
#[derive(Clone)]
pub struct Issuer(Identity);

impl Issuer {
    /// Returns the user, whose name may have changed since they issued the credential.
    pub fn user(&self) -> &User {
        &self.0.user
    }

    /// Returns the scope of each of their roles that gives `permission`. Unlike [`Caller::scopes`], it leaves out the
    /// visitor role.
    pub fn scopes<P: Permission>(&self, permission: P) -> impl Iterator<Item = &str> {
        Grant::scopes(self.0.grants.iter(), permission.name())
    }
}

impl Auth {
    /// Looks up the user behind a [`Caller::issuer_ref`]. Returns `None` if they are disabled or removed, or their
    /// sign-in mode is off. Call it at each request, and give a guest no more than the issuer has.
    pub async fn issuer(&self, issuer_ref: &str) -> Result<Option<Issuer>, AuthError> {
        let Ok(IssuerRef { id, by_second_factor }) = serde_json::from_str(issuer_ref) else {
            return Ok(None);
        };
        for provider in &self.0.providers {
            if let Some(identity) = provider.find_identity(&id, by_second_factor).await? {
                return Ok(Some(Issuer(identity)));
            }
        }
        Ok(None)
    }

    /// Wraps routes that check a credential of their own in the middleware, so that they have CSRF protection and can
    /// extract [`Guest`]. Merge them beside the routes of [`Self::protect`]. The `basic` mode asks for no password
    /// there.
    pub fn protect_guest_routes(&self, routes: Router) -> Router {
        routes.layer(middleware::from_fn_with_state(self.0.clone(), layer::auth_middleware))
    }

    /// Hashes a password for [`Guest::check_password`]. The strength rules for accounts do not apply.
    pub async fn hash_guest_password(&self, password: &Secret) -> Result<Secret, AuthError> {
        Passwords::check_size(password)?;
        Ok(self.0.passwords.hash(password).await?.expose().to_owned().into())
    }
}

/// An extractor that accepts any caller, in a route behind [`Auth::protect_guest_routes`].
pub struct Guest(RequestContext);

impl<S: Sync> FromRequestParts<S> for Guest {
    type Rejection = AuthError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, AuthError> {
        Ok(Self(RequestContext::of(parts)?))
    }
}

impl Guest {
    /// Checks a guest's password against its hash. A wrong one is a 401, and counts against the rate limits. `resource`
    /// names what the password protects. It appears in the audit log, so it must not be secret.
    pub async fn check_password(
        &self,
        resource: &str,
        given: &Secret,
        hash: &Secret,
    ) -> Result<(), AuthError> {
        Passwords::check_size(given)?;
        let (auth, hash) = (&self.0.auth, PasswordHash::from_stored(hash.expose())?);
        let check = async { Ok(auth.passwords.verify(given, &hash).await?.then_some(())) };
        Ok(auth.gate.check_guest(&self.0.client, resource, check).await?)
    }
}

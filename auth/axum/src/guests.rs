//! For credentials of the app's own that someone hands to people with no account, such as a share link.
//! The app keeps them and says what they open. The crate says what their maker may do now, and checks passwords.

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
    middleware::{caller::Caller, layer, layer::RequestContext},
};

/// What [`Caller::issuer_ref`] holds. Apps store it, so every later release must read it.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct IssuerRef {
    id: String,
    by_second_factor: bool,
}

impl Caller {
    /// Text to store with what the caller hands out, for [`Auth::issuer`]. It is no secret. `None` for a visitor.
    pub fn issuer_ref(&self) -> Option<String> {
        let Identity { user, factor, .. } = self.identity.as_ref()?;
        serde_json::to_string(&IssuerRef { id: user.id.clone(), by_second_factor: *factor == Factor::Shown })
            .ok()
    }

    /// Whether it is the caller's. Without their second factor, it is not if it may carry a role that needs one.
    pub fn is_issuer_of(&self, issuer_ref: &str) -> bool {
        let both = self.identity.as_ref().zip(serde_json::from_str::<IssuerRef>(issuer_ref).ok());
        both.is_some_and(|(me, stored)| {
            me.user.id == stored.id && !(stored.by_second_factor && me.has_withheld_roles)
        })
    }
}

/// Whoever handed something out, as they are now.
#[derive(Clone)]
pub struct Issuer(Identity);

impl Issuer {
    /// Their name may have changed since they signed.
    pub fn user(&self) -> &User {
        &self.0.user
    }

    /// As [`Caller::scopes`], but without what visitors have.
    pub fn scopes<P: Permission>(&self, permission: P) -> impl Iterator<Item = &str> {
        Grant::scopes(self.0.grants.iter(), permission.name())
    }
}

impl Auth {
    /// The maker of a [`Caller::issuer_ref`]. `None` if they are disabled or removed, or their mode is off.
    /// Ask at each request, and give a guest no more than they have.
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

    /// For routes that check a credential of their own, to be merged beside those of [`Self::protect`].
    /// Writes from other sites are refused, and [`Guest`] works. `basic` asks for no password there.
    pub fn protect_guest_routes(&self, routes: Router) -> Router {
        routes.layer(middleware::from_fn_with_state(self.0.clone(), layer::auth_middleware))
    }

    /// For [`Guest::check_password`]. It need not be as strong as an account's.
    pub async fn hash_guest_password(&self, password: &Secret) -> Result<Secret, AuthError> {
        Passwords::check_size(password)?;
        Ok(self.0.passwords.hash(password).await?.expose().to_owned().into())
    }
}

/// Anyone at all, in a route behind [`Auth::protect_guest_routes`].
pub struct Guest(RequestContext);

impl<S: Sync> FromRequestParts<S> for Guest {
    type Rejection = AuthError;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, AuthError> {
        Ok(Self(RequestContext::of(parts)?))
    }
}

impl Guest {
    /// A wrong one is a 401, and counts against the guess limits. `resource` names what the password is for,
    /// in the audit log too, so it must be no secret.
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

//! The extractors through which a handler states what it needs. Its body runs only if that is met.

use std::marker::PhantomData;

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, request::Parts},
};
use picket_api::auth::Secret;

use super::{
    audience::Audience,
    audit::Auditor,
    authorization::Authorization,
    identity::{Caller, Factor, Identity},
    layer::Visit,
    need::Need,
    provider::Purpose,
    refusal,
    token::secrets_match,
};
use crate::{
    clock::now_ms,
    error::{Error, Result},
};

/// A caller who has the permission `N`. A visitor without it gets 401; someone signed in gets 403.
pub struct Require<N> {
    pub caller: Caller,
    visit: Visit,
    need: PhantomData<fn() -> N>,
}

impl<N> Require<N> {
    /// Writes to the audit log in the caller's name.
    pub fn audit(&self) -> Auditor {
        let user = self.caller.identity.as_ref().map(|identity| &identity.user);
        Auditor::new(&self.visit.auth.db, user, self.visit.client.address)
    }

    /// Everyone whose view a change to tags could alter.
    pub async fn audiences(&self) -> Result<Vec<Audience>> {
        self.visit.auth.audiences().await
    }
}

impl<N: Need, S: Sync> FromRequestParts<S> for Require<N> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let visit = Visit::of(parts)?;
        let request = visit.presents(&parts.headers, if N::MEDIA { Purpose::Media } else { Purpose::Api });
        let caller = visit.auth.caller(visit.auth.identify(&request).await?.map(|(identity, _)| identity));
        if caller.may(N::PERMISSION) {
            Ok(Self { caller, visit, need: PhantomData })
        } else if caller.identity.is_some() {
            Err(Error::Forbidden(format!("You do not have the {} permission", N::PERMISSION.name())))
        } else {
            Err(visit.auth.demand_credential(&request))
        }
    }
}

/// Anyone with a good credential, whatever they may do.
pub struct SignedIn(pub Identity);

impl<S: Sync> FromRequestParts<S> for SignedIn {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let visit = Visit::of(parts)?;
        Ok(Self(visit.auth.insist(&visit.presents(&parts.headers, Purpose::Api)).await?))
    }
}

/// Someone who signed in here. A script's token will not do, so a leaked one cannot take over an account.
pub struct InPerson(pub Identity);

impl<S: Sync> FromRequestParts<S> for InPerson {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let SignedIn(identity) = SignedIn::from_request_parts(parts, state).await?;
        identity.signed_in_at.ok_or_else(not_in_person)?;
        Ok(Self(identity))
    }
}

/// The extractor `E`, where the sign-in must also be recent: for changes that would let someone at an
/// unattended browser stay for good. The remedy is to sign in again, so there is no second way in to guard.
pub struct Recently<E>(pub E);

pub trait HasIdentity {
    fn identity(&self) -> Option<&Identity>;
}

impl HasIdentity for InPerson {
    fn identity(&self) -> Option<&Identity> {
        Some(&self.0)
    }
}

impl<N> HasIdentity for Require<N> {
    fn identity(&self) -> Option<&Identity> {
        self.caller.identity.as_ref()
    }
}

impl<E: FromRequestParts<S, Rejection = Error> + HasIdentity, S: Sync> FromRequestParts<S> for Recently<E> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let oldest = now_ms() - Visit::of(parts)?.auth.recent_sign_in;
        let inner = E::from_request_parts(parts, state).await?;
        let me = inner.identity().ok_or_else(not_in_person)?;
        // The admin route that lifts the rule, for one, would be a way around it.
        if me.has_withheld_roles {
            must_have_shown_factor(me)?;
        }
        if me.signed_in_at.ok_or_else(not_in_person)? < oldest {
            return Err(Error::SignInAgain("Confirm that it is you: sign in again to do this"));
        }
        Ok(Self(inner))
    }
}

/// The extractor `E`, for adding or removing a factor. Someone who has one must have shown it,
/// or their password alone could replace it.
pub struct ByFactor<E>(pub E);

impl<E: HasIdentity> HasIdentity for Recently<E> {
    fn identity(&self) -> Option<&Identity> {
        self.0.identity()
    }
}

impl<E: FromRequestParts<S, Rejection = Error> + HasIdentity, S: Sync> FromRequestParts<S> for ByFactor<E> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let inner = E::from_request_parts(parts, state).await?;
        must_have_shown_factor(inner.identity().ok_or_else(not_in_person)?)?;
        Ok(Self(inner))
    }
}

/// A code is asked for at every sign-in, so only a passkey can have gone unshown.
fn must_have_shown_factor(me: &Identity) -> Result<()> {
    match me.factor {
        Factor::NotShown => Err(Error::SignInAgain("Sign in with your passkey to do this")),
        Factor::Shown | Factor::NoneSetUp => Ok(()),
    }
}

fn not_in_person() -> Error {
    Error::Forbidden("A token or shared password cannot do this. It takes a sign-in".to_owned())
}

/// For a route with a token of its own, outside the sign-in modes.
pub fn require_bearer(headers: &HeaderMap, expected: &Secret) -> Result<()> {
    match Authorization::of(headers) {
        Authorization::Bearer { token, .. } if secrets_match(token, expected.expose()) => Ok(()),
        Authorization::Bearer { .. } => Err(refusal::invalid("Invalid API token")),
        Authorization::Absent => Err(refusal::missing(refusal::MISSING_HEADER)),
        _ => Err(refusal::malformed()),
    }
}

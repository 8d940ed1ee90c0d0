//! The extractors through which a handler states what it needs. Its body runs only if that is met.

use std::marker::PhantomData;

use axum::{extract::FromRequestParts, http::request::Parts};

use super::{
    authorization::Authorization,
    identity::{Caller, Identity},
    layer::Visit,
    need::Need,
    provider::Purpose,
};
use crate::error::{Error, Result};

/// A caller who has the permission `N`. A visitor without it gets 401; someone signed in gets 403.
pub struct Require<N> {
    pub caller: Caller,
    need: PhantomData<fn() -> N>,
}

impl<N: Need, S: Sync> FromRequestParts<S> for Require<N> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let visit = Visit::of(parts)?;
        let request = visit.presents(&parts.headers, if N::MEDIA { Purpose::Media } else { Purpose::Api });
        let identity = visit.auth.identify(&request).await?.map(|(identity, _)| identity);
        let caller = visit.auth.caller(identity);
        if caller.may(N::PERMISSION) {
            Ok(Self { caller, need: PhantomData })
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

/// Someone in a cookie session. No bearer token will do, so a leaked one cannot take over an account.
pub struct InSession(pub Identity);

impl<S: Sync> FromRequestParts<S> for InSession {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let SignedIn(identity) = SignedIn::from_request_parts(parts, state).await?;
        if Authorization::of(&parts.headers).is_bearer() {
            return Err(Error::Forbidden("A token cannot do this. Sign in with a browser".to_owned()));
        }
        Ok(Self(identity))
    }
}

//! The extractors through which the crate's own handlers state what they need.

use axum::{extract::FromRequestParts, http::request::Parts};
use picket_base::clock::now_ms;

use super::layer::RequestContext;
use crate::{
    credentials::identity::{Factor, Identity},
    error::{Error, Result},
    request::credentials::Purpose,
};

/// Any caller with a valid credential, whatever their permissions.
pub struct Authenticated(pub Identity);

impl<S: Sync> FromRequestParts<S> for Authenticated {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let context = RequestContext::of(parts)?;
        Ok(Self(context.auth.require_identity(&context.credentials(&parts.headers, Purpose::Api)).await?))
    }
}

/// A user who signed in interactively. A script's token is refused, so that a leaked one cannot take over an account.
pub struct Interactive(pub Identity);

impl<S: Sync> FromRequestParts<S> for Interactive {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let Authenticated(identity) = Authenticated::from_request_parts(parts, state).await?;
        identity.signed_in_at.ok_or_else(not_interactive)?;
        Ok(Self(identity))
    }
}

/// The extractor `E`, which also demands a recent sign-in. It guards changes that would give lasting access to someone
/// at an unattended browser. The user confirms by signing in again, so there is no separate password prompt to secure.
pub struct RecentSignIn<E>(pub E);

pub trait HasIdentity {
    fn identity(&self) -> Option<&Identity>;
}

impl HasIdentity for Interactive {
    fn identity(&self) -> Option<&Identity> {
        Some(&self.0)
    }
}

impl<E: FromRequestParts<S, Rejection: Into<Error>> + HasIdentity, S: Sync> FromRequestParts<S>
    for RecentSignIn<E>
{
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let oldest = now_ms() - RequestContext::of(parts)?.auth.recent_sign_in;
        let inner = E::from_request_parts(parts, state).await.map_err(Into::into)?;
        let me = inner.identity().ok_or_else(not_interactive)?;
        // Otherwise they could get around a role's second-factor rule, for example by turning it off as an admin.
        if me.has_withheld_roles {
            must_have_shown_factor(me)?;
        }
        if me.signed_in_at.ok_or_else(not_interactive)? < oldest {
            return Err(Error::SignInAgain("Confirm that it is you: sign in again to do this"));
        }
        Ok(Self(inner))
    }
}

/// The extractor `E`, for routes that add or remove a second factor. A user who has one must have used it, or their
/// password alone could replace it.
pub struct WithSecondFactor<E>(pub E);

impl<E: HasIdentity> HasIdentity for RecentSignIn<E> {
    fn identity(&self) -> Option<&Identity> {
        self.0.identity()
    }
}

impl<E: FromRequestParts<S, Rejection: Into<Error>> + HasIdentity, S: Sync> FromRequestParts<S>
    for WithSecondFactor<E>
{
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let inner = E::from_request_parts(parts, state).await.map_err(Into::into)?;
        must_have_shown_factor(inner.identity().ok_or_else(not_interactive)?)?;
        Ok(Self(inner))
    }
}

/// Every sign-in asks for a TOTP code, so only a passkey can have been left unused.
fn must_have_shown_factor(me: &Identity) -> Result<()> {
    match me.factor {
        Factor::NotShown => Err(Error::SignInAgain("Sign in with your passkey to do this")),
        Factor::Shown | Factor::NoneSetUp => Ok(()),
    }
}

fn not_interactive() -> Error {
    Error::Forbidden("A token or shared password cannot do this. It takes a sign-in".to_owned())
}

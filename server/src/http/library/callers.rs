//! Who is calling, as the library wants to know it.

use axum::{
    extract::FromRequestParts,
    http::request::Parts,
    response::{IntoResponse, Response},
};
use picket_api::auth::User;
use picket_auth::{Auth, Caller, Need, Require};

use super::view::Root;
use crate::{
    error::{Error, Result},
    http::{AppState, guests::Visit},
    library::{Access, Link, Person},
};

/// A caller who has the permission `N` for at least some images. Which ones is for the library to decide.
pub struct Allowed<N> {
    pub access: Access,
    pub by: Require<N>,
}

impl<N: Need> FromRequestParts<AppState> for Allowed<N> {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> Result<Self, Response> {
        let by = Require::<N>::from_request_parts(parts, state).await.map_err(IntoResponse::into_response)?;
        let access = held_by(Access::new(|permission| by.scopes(permission)), by.user());
        Ok(Self { access: access.map_err(IntoResponse::into_response)?, by })
    }
}

/// The same, or a link's guest. Under a link, no other credential is looked at.
pub struct Admitted<N> {
    pub access: Access,
    pub root: Root,
    /// `None` for a guest.
    pub by: Option<Require<N>>,
}

impl<N: Need> FromRequestParts<AppState> for Admitted<N> {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> Result<Self, Response> {
        if let Some(visit) = parts.extensions.get::<Visit>() {
            let root = Root { path: visit.path.clone(), has_files: visit.link.terms.allows_download };
            return Ok(Self { access: visit.access.clone(), root, by: None });
        }
        let Allowed { access, by } = Allowed::from_request_parts(parts, state).await?;
        Ok(Self { access, root: Root::of(&state.site), by: Some(by) })
    }
}

/// What the caller may do in person, which a personal token may hold back.
pub fn in_person(caller: &Caller) -> Result<Access> {
    held_by(Access::new(|permission| caller.persons_scopes(permission)), caller.user())
}

/// What the maker of a link may do now. `None` if they may not share.
pub async fn maker_of(auth: &Auth, link: &Link) -> axum::response::Result<Option<Access>> {
    let Some(maker) = auth.sponsor(&link.terms.signature).await? else { return Ok(None) };
    let access = held_by(Access::new(|permission| maker.scopes(permission)), Some(maker.user()))?;
    Ok(access.may_share().then_some(access))
}

pub fn person(user: &User) -> Person {
    Person { id: user.id.clone(), name: user.username.clone() }
}

/// Scopes are checked when they are saved, so one that cannot be read is not the caller's fault.
fn held_by(access: Result<Access>, user: Option<&User>) -> Result<Access> {
    Ok(user.map(person).into_iter().fold(access.map_err(Error::internal)?, Access::held_by))
}

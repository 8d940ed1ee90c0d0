//! Who is calling, as the library wants to know it.

use axum::{
    extract::FromRequestParts,
    http::request::Parts,
    response::{IntoResponse, Response},
};
use picket_auth::{Need, Require};

use super::view::Root;
use crate::{
    http::{AppState, access::of_caller, visit::Visit},
    library::Access,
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
        Ok(Self { access: of_caller(&by).map_err(IntoResponse::into_response)?, by })
    }
}

/// The same, or a link's guest. Under a link, no other credential is looked at.
pub struct AllowedOrGuest<N> {
    pub access: Access,
    pub root: Root,
    /// `None` for a guest.
    pub by: Option<Require<N>>,
}

impl<N: Need> FromRequestParts<AppState> for AllowedOrGuest<N> {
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

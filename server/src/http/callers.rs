//! The extractors by which a handler states the permission that it needs.

use axum::{
    extract::FromRequestParts,
    http::request::Parts,
    response::{IntoResponse, Response},
};
use picket_auth::{Need, Require, Site};
use picket_library::{Access, ImageId};

use super::{access::of_caller, error::HttpError, link_context::LinkContext, state::AppState};

/// A caller who has the permission `N` for at least some images. Which ones is for the library to decide.
pub struct Allowed<N> {
    pub access: Access,
    pub by: Require<N>,
}

impl<N: Need> FromRequestParts<AppState> for Allowed<N> {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> Result<Self, Response> {
        let by = Require::<N>::from_request_parts(parts, state).await.map_err(IntoResponse::into_response)?;
        Ok(Self { access: of_caller(&by).map_err(|error| HttpError::from(error).into_response())?, by })
    }
}

/// The same, or a link's guest. Under a link, no other credential is looked at.
pub struct AllowedOrGuest<N> {
    pub access: Access,
    pub base: UrlBase,
    /// `None` for a guest.
    pub by: Option<Require<N>>,
}

impl<N: Need> FromRequestParts<AppState> for AllowedOrGuest<N> {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> Result<Self, Response> {
        if let Some(context) = parts.extensions.get::<LinkContext>() {
            let base =
                UrlBase { path: context.path.clone(), has_files: context.link.settings.allows_download };
            return Ok(Self { access: context.access.clone(), base, by: None });
        }
        let Allowed { access, by } = Allowed::from_request_parts(parts, state).await?;
        Ok(Self { access, base: UrlBase::of(&state.site), by: Some(by) })
    }
}

/// What the addresses in a reply begin with.
pub struct UrlBase {
    pub path: String,
    /// If false, the largest thumbnail stands in for the full-size file.
    pub has_files: bool,
}

impl UrlBase {
    pub fn of(site: &Site) -> Self {
        Self { path: site.base_path().to_owned(), has_files: true }
    }

    pub fn of_image(&self, id: &ImageId) -> String {
        format!("{}/api/v1/images/{id}", self.path)
    }
}

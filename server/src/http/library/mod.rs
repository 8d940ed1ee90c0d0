//! The library's routes. A handler states its need, reads the request, and hands over to the library.

mod bulk;
mod bulk_edit;
mod effects;
mod files;
mod images;
mod reach;
mod tags;
mod trash;
mod upload;
mod upload_form;
mod view;

use axum::{
    extract::FromRequestParts,
    http::request::Parts,
    response::{IntoResponse, Response},
};
use picket_auth::{Need, Require};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::AppState;
use crate::{error::Error, library::Access};

pub fn routes() -> OpenApiRouter<AppState> {
    OpenApiRouter::new()
        .routes(routes!(images::list_images, upload::upload_image))
        .routes(routes!(images::get_image, images::edit_details, trash::delete_image))
        .routes(routes!(images::get_neighbours))
        .routes(routes!(images::get_timeline))
        .routes(routes!(upload::get_limits))
        .routes(routes!(files::get_thumbnail))
        .routes(routes!(files::get_file))
        .routes(routes!(files::get_original))
        .routes(routes!(tags::list_tags))
        .routes(routes!(tags::edit_tags))
        .routes(routes!(bulk_edit::rename_tag))
        .routes(routes!(bulk_edit::preview_rename))
        .routes(routes!(bulk_edit::edit_tags_of_images))
        .routes(routes!(bulk_edit::preview_tags_of_images))
        .routes(routes!(bulk_edit::edit_details_of_images))
        .routes(routes!(bulk_edit::preview_details_of_images))
        .routes(routes!(bulk_edit::undo))
        .routes(routes!(bulk_edit::undo_tags))
        .routes(routes!(reach::get_reach))
        .routes(routes!(trash::list_trash, trash::empty_trash))
        .routes(routes!(trash::restore_image))
        .routes(routes!(trash::purge_image))
        .routes(routes!(bulk::delete_images))
        .routes(routes!(bulk::restore_images))
        .routes(routes!(bulk::download_images))
}

/// A caller who has the permission `N` for at least some images. Which ones is for the library to decide.
struct Allowed<N> {
    access: Access,
    by: Require<N>,
}

impl<N: Need> FromRequestParts<AppState> for Allowed<N> {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> Result<Self, Response> {
        let by = Require::<N>::from_request_parts(parts, state).await.map_err(IntoResponse::into_response)?;
        // Scopes are checked when they are saved, so one that cannot be read is not the caller's fault.
        let access = Access::new(|permission| by.scopes(permission)).map_err(Error::internal);
        Ok(Self { access: access.map_err(IntoResponse::into_response)?, by })
    }
}

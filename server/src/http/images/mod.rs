//! The routes for images and tags. A handler states its need, reads the request, and hands over to the library.

mod bulk;
mod bulk_edit;
mod files;
pub mod json;
mod previews;
mod search;
mod suggestions;
mod tags;
mod trash;
mod upload;
mod upload_form;

use axum::{Router, routing::get};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::state::AppState;

pub fn routes() -> OpenApiRouter<AppState> {
    OpenApiRouter::new()
        .routes(routes!(search::list_images, upload::upload_image))
        .routes(routes!(search::get_image, search::edit_details, trash::delete_image))
        .routes(routes!(search::get_neighbours))
        .routes(routes!(search::get_timeline))
        .routes(routes!(suggestions::list_suggestions))
        .routes(routes!(suggestions::get_nearest))
        .routes(routes!(upload::get_limits))
        .routes(routes!(files::get_thumbnail))
        .routes(routes!(files::get_file))
        .routes(routes!(files::get_original))
        .routes(routes!(tags::list_tags))
        .routes(routes!(tags::list_tags_of_images))
        .routes(routes!(tags::edit_tags))
        .routes(routes!(bulk_edit::rename_tag))
        .routes(routes!(bulk_edit::preview_rename))
        .routes(routes!(bulk_edit::edit_tags_of_images))
        .routes(routes!(bulk_edit::preview_tags_of_images))
        .routes(routes!(bulk_edit::edit_details_of_images))
        .routes(routes!(bulk_edit::preview_details_of_images))
        .routes(routes!(bulk_edit::undo))
        .routes(routes!(bulk_edit::undo_tags))
        .routes(routes!(previews::get_reach))
        .routes(routes!(trash::list_trash, trash::empty_trash))
        .routes(routes!(trash::restore_image))
        .routes(routes!(trash::purge_image))
        .routes(routes!(bulk::delete_images))
        .routes(routes!(bulk::restore_images))
        .routes(routes!(bulk::download_images))
}

/// These take an `AllowedOrGuest`, and no other handler is under a link.
pub fn routes_for_guests(base: &str) -> Router<AppState> {
    let at = |path: &str| [base, path].concat();
    Router::new()
        .route(&at("/images"), get(search::list_images).post(upload::upload_image))
        .route(&at("/images/{id}"), get(search::get_image))
        .route(&at("/images/{id}/neighbours"), get(search::get_neighbours))
        .route(&at("/images/{id}/thumbnail"), get(files::get_thumbnail))
        .route(&at("/images/{id}/file"), get(files::get_file))
        // A link to press has to be a GET: the page sends no referrer, so its forms would name no origin.
        .route(&at("/images/archive"), get(bulk::download_images).post(bulk::download_images))
        .route(&at("/timeline"), get(search::get_timeline))
        .route(&at("/tags"), get(tags::list_tags))
        .route(&at("/limits"), get(upload::get_limits))
}

//! The library's routes. A handler states its need, reads the request, and hands over to the library.

mod bulk;
mod bulk_edit;
mod callers;
mod effects;
mod files;
mod finding;
mod first_rows;
mod images;
mod reach;
mod tags;
mod trash;
mod upload;
mod upload_form;
mod view;

use axum::{Router, routing::get};
use utoipa_axum::{router::OpenApiRouter, routes};

use self::callers::AllowedOrGuest;
pub use self::{callers::Allowed, first_rows::FirstRows};
use super::AppState;

pub fn routes() -> OpenApiRouter<AppState> {
    OpenApiRouter::new()
        .routes(routes!(images::list_images, upload::upload_image))
        .routes(routes!(images::get_image, images::edit_details, trash::delete_image))
        .routes(routes!(images::get_neighbours))
        .routes(routes!(images::get_timeline))
        .routes(routes!(finding::list_suggestions))
        .routes(routes!(finding::get_nearest))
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
        .routes(routes!(reach::get_reach))
        .routes(routes!(trash::list_trash, trash::empty_trash))
        .routes(routes!(trash::restore_image))
        .routes(routes!(trash::purge_image))
        .routes(routes!(bulk::delete_images))
        .routes(routes!(bulk::restore_images))
        .routes(routes!(bulk::download_images))
}

/// These take an [`AllowedOrGuest`], and no other handler is under a link.
pub fn routes_for_guests(root: &str) -> Router<AppState> {
    let at = |path: &str| [root, path].concat();
    Router::new()
        .route(&at("/images"), get(images::list_images).post(upload::upload_image))
        .route(&at("/images/{id}"), get(images::get_image))
        .route(&at("/images/{id}/neighbours"), get(images::get_neighbours))
        .route(&at("/images/{id}/thumbnail"), get(files::get_thumbnail))
        .route(&at("/images/{id}/file"), get(files::get_file))
        // A link to press has to be a GET: the page sends no referrer, so its forms would name no origin.
        .route(&at("/images/archive"), get(bulk::download_images).post(bulk::download_images))
        .route(&at("/timeline"), get(images::get_timeline))
        .route(&at("/tags"), get(tags::list_tags))
        .route(&at("/limits"), get(upload::get_limits))
}

//! Into the trash, back out of it, and gone for good.

use axum::{extract::State, http::StatusCode};
use picket_api::library::{Image, ImagePage};

use super::{Allowed, images::PageRequest, view};
use crate::{
    auth::need,
    error::Result,
    http::{
        AppState,
        extract::{Json, Path, Query},
    },
    library::{self, Selection},
};

/// Moves an image to the trash, where it stays for 30 days.
#[utoipa::path(delete, path = "/images/{id}", tag = "trash", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
pub async fn delete_image(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Delete>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    app.library.move_to_trash(&access, &Selection::one(&id)).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Brings an image back from the trash.
#[utoipa::path(post, path = "/images/{id}/restore", tag = "trash", params(("id" = String, Path)),
    responses((status = OK, body = Image)))]
pub async fn restore_image(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Delete>,
    Path(id): Path<String>,
) -> Result<Json<Image>> {
    Ok(Json(view::image(&app.site, app.library.restore(&access, &id).await?)))
}

/// A page of the trash, last deleted first.
#[utoipa::path(get, path = "/trash", tag = "trash", params(PageRequest), responses((status = OK, body = ImagePage)))]
pub async fn list_trash(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Delete>,
    Query(paging): Query<PageRequest>,
) -> Result<Json<ImagePage>> {
    Ok(Json(view::page(&app.site, app.library.list_trash(&access, paging.into()).await?)))
}

/// Deletes an image in the trash for good.
#[utoipa::path(delete, path = "/trash/{id}", tag = "trash", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
pub async fn purge_image(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Delete>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    app.library.purge(&access, &Selection::one(&id)).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Deletes for good all that the caller sees in the trash.
#[utoipa::path(delete, path = "/trash", tag = "trash", responses((status = NO_CONTENT)))]
pub async fn empty_trash(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Delete>,
) -> Result<StatusCode> {
    app.library.purge(&access, &Selection::Matching(library::Query::default())).await?;
    Ok(StatusCode::NO_CONTENT)
}

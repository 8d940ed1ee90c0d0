//! Into the trash, back out of it, and gone for good.

use axum::{extract::State, http::StatusCode};
use picket_api::{
    auth::{IMAGES_DELETED, IMAGES_PURGED, need},
    library::{Image, ImagePage},
};
use picket_base::extract::{Json, Path, Query};
use picket_library::Selection;

use super::{json, search::PageRequest};
use crate::http::{
    callers::{Allowed, UrlBase},
    error::Result,
    state::{AppState, run_to_completion},
};

/// Moves an image to the trash, where it stays for 30 days.
#[utoipa::path(delete, path = "/api/v1/images/{id}", tag = "trash", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
pub async fn delete_image(
    State(app): State<AppState>,
    allowed: Allowed<need::Delete>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    delete(app, allowed, Deletion::ToTrash, Selection::one(&id)).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Brings an image back from the trash.
#[utoipa::path(post, path = "/api/v1/images/{id}/restore", tag = "trash", params(("id" = String, Path)),
    responses((status = OK, body = Image)))]
pub async fn restore_image(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Delete>,
    Path(id): Path<String>,
) -> Result<Json<Image>> {
    Ok(Json(json::image(&UrlBase::of(&app.site), app.library.trash.restore(&access, &id).await?)))
}

/// A page of the trash, last deleted first.
#[utoipa::path(get, path = "/api/v1/trash", tag = "trash", params(PageRequest), responses((status = OK, body = ImagePage)))]
pub async fn list_trash(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Delete>,
    Query(paging): Query<PageRequest>,
) -> Result<Json<ImagePage>> {
    Ok(Json(json::page(
        &UrlBase::of(&app.site),
        app.library.search.list_trash(&access, paging.into()).await?,
    )))
}

/// Deletes an image in the trash for good.
#[utoipa::path(delete, path = "/api/v1/trash/{id}", tag = "trash", params(("id" = String, Path)),
    responses((status = NO_CONTENT)))]
pub async fn purge_image(
    State(app): State<AppState>,
    allowed: Allowed<need::Delete>,
    Path(id): Path<String>,
) -> Result<StatusCode> {
    delete(app, allowed, Deletion::ForGood, Selection::one(&id)).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Deletes for good all that the caller sees in the trash.
#[utoipa::path(delete, path = "/api/v1/trash", tag = "trash", responses((status = NO_CONTENT)))]
pub async fn empty_trash(State(app): State<AppState>, allowed: Allowed<need::Delete>) -> Result<StatusCode> {
    delete(app, allowed, Deletion::ForGood, Selection::Matching(picket_query::Query::default())).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Clone, Copy)]
pub enum Deletion {
    ToTrash,
    ForGood,
}

/// Deletes, and writes that to the audit log.
pub async fn delete(
    app: AppState,
    allowed: Allowed<need::Delete>,
    how: Deletion,
    images: Selection,
) -> Result<Vec<String>> {
    let Allowed { access, by } = allowed;
    run_to_completion(async move {
        let (ids, event) = match how {
            Deletion::ToTrash => (app.library.trash.delete(&access, &images).await?, IMAGES_DELETED),
            Deletion::ForGood => (app.library.trash.purge(&access, &images).await?, IMAGES_PURGED),
        };
        if !ids.is_empty() {
            by.audit(event, &summary(&ids)).await;
        }
        Ok(ids)
    })
    .await
}

/// Ids and not names, since whoever reads the log may not be allowed to see the images.
fn summary(ids: &[String]) -> String {
    let (shown, others) = ids.split_at(ids.len().min(10));
    format!("{}: {}{}", ids.len(), shown.join(", "), if others.is_empty() { "" } else { ", …" })
}

//! Work on many images at once. Each call holds for all of them, or for none.

use axum::{
    Extension,
    body::Body,
    extract::State,
    http::header,
    response::{IntoResponse, Response},
};
use picket_api::{
    auth::need,
    library::{self as wire, Affected},
};
use picket_auth::OrMedia;
use picket_base::extract::{Form, Json};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{
    files::{Binary, Disposition},
    json,
    trash::{Deletion, delete},
};
use crate::http::{
    callers::{Allowed, AllowedOrGuest},
    error::Result,
    link_context::LinkContext,
    state::AppState,
};

/// Moves images to the trash.
#[utoipa::path(post, path = "/api/v1/images/bulk/delete", tag = "bulk", request_body = wire::Selection,
    responses((status = OK, body = Affected)))]
pub async fn delete_images(
    State(app): State<AppState>,
    allowed: Allowed<need::Delete>,
    Json(selection): Json<wire::Selection>,
) -> Result<Json<Affected>> {
    let images = app.library.search.parse_selection(&allowed.access, selection).await?;
    Ok(Json(json::affected(delete(app, allowed, Deletion::ToTrash, images).await?)))
}

/// Brings images back. A search here looks in the trash.
#[utoipa::path(post, path = "/api/v1/images/bulk/restore", tag = "bulk", request_body = wire::Selection,
    responses((status = OK, body = Affected)))]
pub async fn restore_images(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<need::Delete>,
    Json(selection): Json<wire::Selection>,
) -> Result<Json<Affected>> {
    Ok(Json(json::affected(
        app.library
            .trash
            .restore_many(&access, &app.library.search.parse_selection(&access, selection).await?)
            .await?,
    )))
}

/// Either `ids` or `q`. It is a form, so that a browser can save the reply straight to disk.
#[derive(Deserialize, ToSchema)]
pub struct ArchiveForm {
    /// Separated by commas.
    ids: Option<String>,
    q: Option<String>,
    /// With `q`: ids to leave out, separated by commas.
    except: Option<String>,
}

/// A zip of the images, each as `/file` gives it.
#[utoipa::path(post, path = "/api/v1/images/archive", tag = "bulk",
    request_body(content = ArchiveForm, content_type = "application/x-www-form-urlencoded"),
    responses((status = OK, body = Binary, content_type = "application/zip")))]
pub async fn download_images(
    State(app): State<AppState>,
    AllowedOrGuest { access, .. }: AllowedOrGuest<OrMedia<need::Read>>,
    context: Option<Extension<LinkContext>>,
    Form(ArchiveForm { ids, q, except }): Form<ArchiveForm>,
) -> Result<Response> {
    let split =
        |ids: String| ids.split(',').map(str::trim).filter(|id| !id.is_empty()).map(String::from).collect();
    let selection = wire::Selection { ids: ids.map(split), q, except: except.map(split).unwrap_or_default() };
    let zip = app
        .library
        .downloads
        .zip(&access, &app.library.search.parse_selection(&access, selection).await?)
        .await?;
    let zip = if let Some(Extension(context)) = context { context.watch(app, zip) } else { zip };
    let headers = [
        (header::CONTENT_TYPE, "application/zip".to_owned()),
        (header::CONTENT_DISPOSITION, Disposition::Attachment.header("pictures.zip")),
    ];
    Ok((headers, Body::from_stream(zip)).into_response())
}

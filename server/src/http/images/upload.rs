//! Uploading.

use axum::{
    extract::{Request, State},
    http::StatusCode,
};
use futures_util::future::OptionFuture;
use picket_api::{
    auth::need,
    library::{Limits, Uploaded},
};
use picket_base::extract::Json;
use utoipa::ToSchema;

use super::{AllowedOrGuest, files::Binary, upload_form::read_upload, view};
use crate::{
    error::Result,
    http::{AppState, access::in_person, visit::Visit},
};

#[derive(ToSchema)]
#[schema(rename_all = "camelCase")]
#[expect(dead_code, reason = "it only describes the form, which is read as a stream")]
struct UploadForm {
    #[schema(inline)]
    file: Binary,
    /// Separated by commas.
    tags: Option<String>,
    caption: Option<String>,
    /// As `2019-07-04T23:30:00`, with `+02:00` where known.
    taken_at: Option<String>,
    /// Takes keywords and a caption from inside the file, and from XMP sidecars.
    embedded: Option<bool>,
    /// A tag list, XMP, Takeout's or ExifTool's JSON, or iCloud's CSV that lay beside the file, under its own name.
    #[schema(inline)]
    sidecar: Option<Vec<Binary>>,
    /// For known bytes: leaves out any of `tags`, but for `private`, that an edit has removed.
    keep_edits: Option<bool>,
}

/// Adds an image. Known bytes give the image that has them, with what it lacks filled in, out of the trash if need be.
#[utoipa::path(post, path = "/api/v1/images", tag = "images",
    request_body(content = UploadForm, content_type = "multipart/form-data"),
    responses(
        (status = CREATED, body = Uploaded, description = "A new image"),
        (status = OK, body = Uploaded, description = "A duplicate"),
    ))]
pub async fn upload_image(
    State(app): State<AppState>,
    AllowedOrGuest { access, root, by }: AllowedOrGuest<need::Upload>,
    request: Request,
) -> Result<(StatusCode, Json<Uploaded>)> {
    access.check_upload()?;
    let in_person = by.map(|by| in_person(&by)).transpose()?.unwrap_or_default();
    let visit = request.extensions().get::<Visit>().cloned();
    let _turn = OptionFuture::from(visit.as_ref().map(|visit| app.upload_turns.take(&visit.link.id))).await;
    let upload = read_upload(&app.library, request, in_person).await?;
    if let Some(visit) = &visit {
        visit.check_again(&app).await?;
    }
    let added = app.library.add(&access, upload).await?;
    let status = if added.duplicate { StatusCode::OK } else { StatusCode::CREATED };
    let (duplicate, restored, warnings) = (added.duplicate, added.restored, added.warnings);
    Ok((status, Json(Uploaded { image: view::image(&root, added.record), duplicate, restored, warnings })))
}

/// The largest file and picture that can be uploaded, and what the caller's uploads must match.
#[utoipa::path(get, path = "/api/v1/limits", tag = "images", responses((status = OK, body = Limits)))]
pub async fn get_limits(
    State(app): State<AppState>,
    AllowedOrGuest { access, .. }: AllowedOrGuest<need::Upload>,
) -> Json<Limits> {
    Json(Limits { upload_scopes: access.upload_scopes(), ..app.library.limits().clone() })
}

//! Uploading.

use axum::{
    extract::{Request, State},
    http::StatusCode,
};
use picket_api::{
    auth::need,
    library::{Limits, Uploaded},
};
use picket_base::extract::Json;
use picket_library::Added;
use utoipa::ToSchema;

use super::{files::Binary, json, upload_form::read_upload};
use crate::http::{
    access::of_account, callers::AllowedOrGuest, error::Result, link_context::LinkContext, state::AppState,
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
    AllowedOrGuest { access, base, by }: AllowedOrGuest<need::Upload>,
    request: Request,
) -> Result<(StatusCode, Json<Uploaded>)> {
    access.check_upload()?;
    let Added { image, duplicate, restored, warnings } =
        match request.extensions().get::<LinkContext>().cloned() {
            Some(context) => {
                let _slot = app.upload_slots.take(&context.link.id).await;
                let upload = read_upload(&app.library, request).await?;
                context.check_again(&app).await?;
                app.library.ingest.add_from_guest(access, upload).await?
            }
            None => {
                let account = by.map(|by| of_account(&by)).transpose()?.unwrap_or_default();
                app.library
                    .ingest
                    .add_from_member(access, account, read_upload(&app.library, request).await?)
                    .await?
            }
        };
    let status = if duplicate { StatusCode::OK } else { StatusCode::CREATED };
    Ok((status, Json(Uploaded { image: json::image(&base, image), duplicate, restored, warnings })))
}

/// The largest file and picture that can be uploaded, and what the caller's uploads must match.
#[utoipa::path(get, path = "/api/v1/limits", tag = "images", responses((status = OK, body = Limits)))]
pub async fn get_limits(
    State(app): State<AppState>,
    AllowedOrGuest { access, .. }: AllowedOrGuest<need::Upload>,
) -> Json<Limits> {
    Json(Limits { upload_scopes: access.upload_scopes(), ..app.library.ingest.limits().clone() })
}

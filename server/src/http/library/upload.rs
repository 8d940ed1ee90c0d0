//! Takes a file from a multipart form, writing it to disk as it arrives.

use axum::{
    extract::{
        DefaultBodyLimit, FromRequest, Multipart, Request, State,
        multipart::{Field, MultipartError},
    },
    http::{StatusCode, header},
};
use picket_api::{
    auth::need,
    library::{Limits, Uploaded},
};
use picket_base::extract::{Json, MAX_BODY_BYTES};
use utoipa::ToSchema;

use super::{Allowed, files::Binary, view};
use crate::{
    error::{Error, Result},
    http::AppState,
    library::{Access, Incoming, Library, Tag, Upload},
};

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the form, which is read as a stream")]
struct UploadForm {
    #[schema(inline)]
    file: Binary,
    /// Separated by commas.
    tags: Option<String>,
}

/// Adds an image. Known bytes give the image that has them, with the new tags added, out of the trash if need be.
#[utoipa::path(post, path = "/images", tag = "images",
    request_body(content = UploadForm, content_type = "multipart/form-data"),
    responses(
        (status = CREATED, body = Uploaded, description = "A new image"),
        (status = OK, body = Uploaded, description = "A duplicate"),
    ))]
pub async fn upload_image(
    State(app): State<AppState>,
    Allowed { access, by }: Allowed<need::Upload>,
    request: Request,
) -> Result<(StatusCode, Json<Uploaded>)> {
    let in_person = Access::new(|permission| by.persons_scopes(permission)).map_err(Error::internal)?;
    let added = app.library.add(&access, read_upload(&app.library, request, in_person).await?).await?;
    let status = if added.duplicate { StatusCode::OK } else { StatusCode::CREATED };
    let (duplicate, restored) = (added.duplicate, added.restored);
    Ok((status, Json(Uploaded { image: view::image(&app.site, added.record), duplicate, restored })))
}

/// The largest file and picture that can be uploaded.
#[utoipa::path(get, path = "/limits", tag = "images", responses((status = OK, body = Limits)))]
pub async fn get_limits(State(app): State<AppState>, _: Allowed<need::Upload>) -> Json<Limits> {
    Json(app.library.limits().clone())
}

async fn read_upload(library: &Library, request: Request, in_person: Access) -> Result<Upload> {
    let max_bytes = library.limits().max_upload_bytes;
    let refuse = |error| refusal(&error, max_bytes);
    let mut form = open_form(request, max_bytes).await?;
    let (mut received, mut tags) = (None, Vec::new());
    while let Some(mut field) = form.next_field().await.map_err(refuse)? {
        match field.name() {
            Some("file") if received.is_none() => {
                let mut file = library.receive().await?;
                while let Some(chunk) = field.chunk().await.map_err(refuse)? {
                    file.write(&chunk).await?;
                }
                received = Some((file, filename_of(&field)));
            }
            Some("file") => return Err(Error::InvalidRequest("Send one file in each request".into())),
            Some("tags") => {
                while let Some(chunk) = field.chunk().await.map_err(refuse)? {
                    tags.extend_from_slice(&chunk);
                    if tags.len() > MAX_BODY_BYTES {
                        let limit = MAX_BODY_BYTES / 1024;
                        return Err(Error::TooLarge(format!("The tags are over the limit of {limit} KiB")));
                    }
                }
                tags.push(b',');
            }
            // A misspelt `tags` would otherwise publish a picture that was meant to be private.
            _ => return Err(Error::InvalidRequest("The form's only fields are file and tags".into())),
        }
    }
    let (file, filename) =
        received.ok_or_else(|| Error::InvalidRequest("The form has no file field".into()))?;
    let tags = str::from_utf8(&tags).map_err(|_| Error::InvalidTag("The tags are not in UTF-8".into()))?;
    Ok(Upload { file, filename, tags: Tag::parse_list(tags)?, in_person })
}

/// Raises the limit on the body to the file's, plus the usual allowance for the rest of the form.
async fn open_form(mut request: Request, max_file_bytes: u64) -> Result<Multipart> {
    let limit = max_file_bytes + MAX_BODY_BYTES as u64;
    let declared =
        request.headers().get(header::CONTENT_LENGTH).and_then(|text| text.to_str().ok()?.parse().ok());
    if declared.is_some_and(|length: u64| length > limit) {
        return Err(Incoming::too_large(max_file_bytes));
    }
    DefaultBodyLimit::max(limit.try_into().unwrap_or(usize::MAX)).apply(&mut request);
    let form = Multipart::from_request(request, &()).await;
    form.map_err(|_| {
        Error::UnsupportedType("Send the picture as multipart/form-data, in a field named file".into())
    })
}

/// Browsers escape these three in a file's name, and nothing else: a `%` of its own comes as it is.
fn filename_of(field: &Field) -> String {
    field.file_name().unwrap_or_default().replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n")
}

fn refusal(error: &MultipartError, max_file_bytes: u64) -> Error {
    match error.status() {
        StatusCode::PAYLOAD_TOO_LARGE => Incoming::too_large(max_file_bytes),
        _ => Error::InvalidRequest(format!("The upload was cut off or malformed: {}", error.body_text())),
    }
}

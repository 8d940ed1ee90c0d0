//! The routes that give an image's bytes.

use axum::{
    body::Body,
    extract::State,
    http::{HeaderMap, HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use picket_api::auth::need;
use picket_auth::OrMedia;
use picket_base::extract::{Path, Query};
use picket_library::{Error, FileContent};
use picket_media::ThumbnailSize;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use crate::http::{
    callers::{Allowed, AllowedOrGuest},
    conditional::{Wanted, wanted},
    error::Result,
    state::AppState,
};

/// No shared cache may keep an image, and a browser must ask before it reuses one. So an image
/// that is hidden, or left by signing out, is gone from the next request on.
const CACHE_CONTROL: &str = "private, no-cache";

/// With those that every reply gets, so that the map need not grow.
const HEADERS_OF_A_FILE: usize = 24;

/// A file's bytes.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct Binary(#[expect(dead_code, reason = "it only describes bodies, which are streams")] Vec<u8>);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ThumbnailRequest {
    /// The longest side: 400 (the default), 800 or 1600.
    size: Option<u32>,
}

/// An upright sRGB WebP, never enlarged.
#[utoipa::path(get, path = "/api/v1/images/{id}/thumbnail", tag = "files", params(("id" = String, Path), ThumbnailRequest),
    responses((status = OK, body = Binary, content_type = "image/webp"), (status = NOT_MODIFIED)))]
pub async fn get_thumbnail(
    State(app): State<AppState>,
    AllowedOrGuest { access, .. }: AllowedOrGuest<OrMedia<need::Read>>,
    Path(id): Path<String>,
    Query(ThumbnailRequest { size }): Query<ThumbnailRequest>,
    method: Method,
    headers: HeaderMap,
) -> Result<Response> {
    let size = ThumbnailSize::ALL.into_iter().find(|known| size.is_none_or(|edge| edge == known.edge()));
    let size = size.ok_or_else(|| Error::InvalidRequest("The sizes are 400, 800 and 1600".into()))?;
    serve(app.library.downloads.thumbnail(&access, &id, size).await?, Disposition::Inline, &method, &headers)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct FileRequest {
    /// Asks the browser to save the file.
    #[serde(default)]
    download: bool,
}

/// The picture at full size, in a format that browsers show, without its location.
#[utoipa::path(get, path = "/api/v1/images/{id}/file", tag = "files", params(("id" = String, Path), FileRequest),
    responses(
        (status = OK, body = Binary, content_type = "image/*"),
        (status = PARTIAL_CONTENT, body = Binary, content_type = "image/*"),
        (status = NOT_MODIFIED),
    ))]
pub async fn get_file(
    State(app): State<AppState>,
    AllowedOrGuest { access, .. }: AllowedOrGuest<OrMedia<need::Read>>,
    Path(id): Path<String>,
    Query(FileRequest { download }): Query<FileRequest>,
    method: Method,
    headers: HeaderMap,
) -> Result<Response> {
    let disposition = if download { Disposition::Attachment } else { Disposition::Inline };
    serve(app.library.downloads.file(&access, &id).await?, disposition, &method, &headers)
}

/// The uploaded bytes exactly.
#[utoipa::path(get, path = "/api/v1/images/{id}/original", tag = "files", params(("id" = String, Path)),
    responses(
        (status = OK, body = Binary, content_type = "image/*"),
        (status = PARTIAL_CONTENT, body = Binary, content_type = "image/*"),
        (status = NOT_MODIFIED),
    ))]
pub async fn get_original(
    State(app): State<AppState>,
    Allowed { access, .. }: Allowed<OrMedia<need::Edit>>,
    Path(id): Path<String>,
    method: Method,
    headers: HeaderMap,
) -> Result<Response> {
    serve(app.library.downloads.original(&access, &id).await?, Disposition::Attachment, &method, &headers)
}

fn serve(
    content: FileContent,
    disposition: Disposition,
    method: &Method,
    request: &HeaderMap,
) -> Result<Response> {
    let (etag, length) = (format!("\"{}\"", content.version), content.length());
    let wanted = wanted(method, request, &etag, length)?;
    let text = |text: String| HeaderValue::try_from(text).map_err(Error::internal);
    let mut reply = HeaderMap::with_capacity(HEADERS_OF_A_FILE);
    reply.insert(header::ETAG, text(etag)?);
    reply.insert(header::CACHE_CONTROL, HeaderValue::from_static(CACHE_CONTROL));
    let (status, range) = match wanted {
        Wanted::Nothing => return Ok((StatusCode::NOT_MODIFIED, reply).into_response()),
        Wanted::All => (StatusCode::OK, 0..length),
        Wanted::Part(range) => {
            let part = format!("bytes {}-{}/{length}", range.start, range.end - 1);
            reply.insert(header::CONTENT_RANGE, text(part)?);
            (StatusCode::PARTIAL_CONTENT, range)
        }
    };
    reply.insert(header::CONTENT_TYPE, HeaderValue::from_static(content.mime_type));
    reply.insert(header::CONTENT_LENGTH, (range.end - range.start).into());
    reply.insert(header::CONTENT_DISPOSITION, text(disposition.header(&content.filename))?);
    reply.insert(header::ACCEPT_RANGES, HeaderValue::from_static("bytes"));
    Ok((status, reply, Body::from_stream(content.stream(range))).into_response())
}

#[derive(Clone, Copy)]
pub enum Disposition {
    Inline,
    Attachment,
}

impl Disposition {
    /// Gives the name exactly (RFC 8187), after a plain stand-in for clients that cannot read that form.
    pub fn header(self, filename: &str) -> String {
        const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
        let kind = match self {
            Self::Inline => "inline",
            Self::Attachment => "attachment",
        };
        let plain = filename.replace(|c: char| !c.is_ascii_alphanumeric() && !" .-()".contains(c), "_");
        format!("{kind}; filename=\"{plain}\"; filename*=UTF-8''{}", utf8_percent_encode(filename, ESCAPED))
    }
}

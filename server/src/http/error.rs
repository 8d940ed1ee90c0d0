//! Every way in which a request can fail, and the one mapping from that to a status, a code and a message.

use std::time::Duration;

use axum::{
    Json,
    http::{StatusCode, header},
    response::{AppendHeaders, IntoResponse, Response},
};
use picket_api::error::{Code, ErrorBody};
use picket_library::Error;

pub type Result<T, E = HttpError> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum HttpError {
    #[error(transparent)]
    Library(#[from] Error),
    #[error(transparent)]
    SignIn(#[from] picket_auth::Error),
    #[error("This route does not take that method")]
    MethodNotAllowed,
    #[error("Nothing more of the request arrived for {} seconds", after.as_secs())]
    Stalled { after: Duration },
    #[error("The file is not the version that If-Match names")]
    PreconditionFailed,
    #[error("The range lies outside the file, which has {length} bytes")]
    RangeNotSatisfiable { length: u64 },
}

impl From<picket_query::Error> for HttpError {
    fn from(cause: picket_query::Error) -> Self {
        Self::Library(cause.into())
    }
}

impl From<picket_media::Error> for HttpError {
    fn from(cause: picket_media::Error) -> Self {
        Self::Library(cause.into())
    }
}

impl IntoResponse for HttpError {
    fn into_response(self) -> Response {
        let (status, code) = match self {
            Self::SignIn(refusal) => return refusal.into_response(),
            Self::Library(ref error) => status_and_code(error),
            Self::MethodNotAllowed => (StatusCode::METHOD_NOT_ALLOWED, Code::MethodNotAllowed),
            Self::Stalled { .. } => (StatusCode::REQUEST_TIMEOUT, Code::RequestTimeout),
            Self::PreconditionFailed => (StatusCode::PRECONDITION_FAILED, Code::PreconditionFailed),
            Self::RangeNotSatisfiable { .. } => {
                (StatusCode::RANGE_NOT_SATISFIABLE, Code::RangeNotSatisfiable)
            }
        };
        if status.is_server_error() {
            // Debug-quoted: a cause may hold text from a user or another server.
            tracing::error!(cause = ?self.to_string(), "request failed");
        }
        let detail = match &self {
            Self::Library(Error::Unavailable(cause)) => format!("{cause}. Try again in a moment"),
            Self::Library(Error::Internal(_)) => {
                "Something went wrong on the server. Its log says what".to_owned()
            }
            _ => self.to_string(),
        };
        let header = match self {
            Self::RangeNotSatisfiable { length } => {
                Some((header::CONTENT_RANGE, format!("bytes */{length}")))
            }
            _ => None,
        };
        (status, AppendHeaders(header), Json(ErrorBody { detail, code, error_code: None })).into_response()
    }
}

fn status_and_code(error: &Error) -> (StatusCode, Code) {
    match error {
        Error::Forbidden(_) => (StatusCode::FORBIDDEN, Code::Forbidden),
        Error::NotFound(_) => (StatusCode::NOT_FOUND, Code::NotFound),
        Error::Conflict(_) => (StatusCode::CONFLICT, Code::Conflict),
        Error::TooLarge(_) => (StatusCode::PAYLOAD_TOO_LARGE, Code::TooLarge),
        Error::UnsupportedType(_) => (StatusCode::UNSUPPORTED_MEDIA_TYPE, Code::UnsupportedType),
        Error::InvalidRequest(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidRequest),
        Error::InvalidImage(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidImage),
        Error::InvalidTag(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidTag),
        Error::InvalidQuery(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidQuery),
        Error::Unavailable(_) => (StatusCode::SERVICE_UNAVAILABLE, Code::Unavailable),
        Error::Internal(_) => (StatusCode::INTERNAL_SERVER_ERROR, Code::Internal),
    }
}

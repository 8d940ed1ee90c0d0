//! The one mapping from an error to a status, a code and words.

use axum::{
    Json,
    http::{StatusCode, header},
    response::{AppendHeaders, IntoResponse, Response},
};
use picket_api::error::{Code, ErrorBody};

use crate::error::Error;

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let (status, code) = status_and_code(&self);
        if status.is_server_error() {
            // Debug-quoted: a cause may hold text from a user or another server.
            tracing::error!(cause = ?self.to_string(), "request failed");
        }
        let detail = match &self {
            Self::Unavailable(cause) => format!("{cause}. Try again in a moment"),
            Self::Internal(_) => "Something went wrong on the server. Its log says what".to_owned(),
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
        Error::MethodNotAllowed => (StatusCode::METHOD_NOT_ALLOWED, Code::MethodNotAllowed),
        Error::Stalled { .. } => (StatusCode::REQUEST_TIMEOUT, Code::RequestTimeout),
        Error::Conflict(_) => (StatusCode::CONFLICT, Code::Conflict),
        Error::PreconditionFailed => (StatusCode::PRECONDITION_FAILED, Code::PreconditionFailed),
        Error::TooLarge(_) => (StatusCode::PAYLOAD_TOO_LARGE, Code::TooLarge),
        Error::UnsupportedType(_) => (StatusCode::UNSUPPORTED_MEDIA_TYPE, Code::UnsupportedType),
        Error::RangeNotSatisfiable { .. } => (StatusCode::RANGE_NOT_SATISFIABLE, Code::RangeNotSatisfiable),
        Error::InvalidRequest(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidRequest),
        Error::InvalidImage(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidImage),
        Error::InvalidTag(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidTag),
        Error::InvalidQuery(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidQuery),
        Error::Unavailable(_) => (StatusCode::SERVICE_UNAVAILABLE, Code::Unavailable),
        Error::Internal(_) => (StatusCode::INTERNAL_SERVER_ERROR, Code::Internal),
    }
}

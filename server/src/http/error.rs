//! The one mapping from an error to a status, a code and words.

use axum::{
    Json,
    http::{StatusCode, header},
    response::{AppendHeaders, IntoResponse, Response},
};
use picket_api::error::{Code, ErrorBody};

use crate::error::{Challenge, Error};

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
        let error_code = if let Self::Unauthorized { fault, .. } = self { Some(fault) } else { None };
        let header = match self {
            Self::Unauthorized { challenge: Challenge::Basic, .. } => {
                Some((header::WWW_AUTHENTICATE, r#"Basic realm="Picket", charset="UTF-8""#.to_owned()))
            }
            Self::Unauthorized { challenge: Challenge::Bearer, .. }
            | Self::InvalidCredentials
            | Self::InvalidOtp
            | Self::OtpRequired => Some((header::WWW_AUTHENTICATE, r#"Bearer realm="Picket""#.to_owned())),
            Self::RateLimited { retry_after } => {
                Some((header::RETRY_AFTER, retry_after.as_secs().to_string()))
            }
            Self::RangeNotSatisfiable { length } => {
                Some((header::CONTENT_RANGE, format!("bytes */{length}")))
            }
            _ => None,
        };
        (status, AppendHeaders(header), Json(ErrorBody { detail, code, error_code })).into_response()
    }
}

fn status_and_code(error: &Error) -> (StatusCode, Code) {
    match error {
        Error::Unauthorized { .. } => (StatusCode::UNAUTHORIZED, Code::Unauthorized),
        Error::InvalidCredentials | Error::InvalidOtp => (StatusCode::UNAUTHORIZED, Code::InvalidCredentials),
        Error::OtpRequired => (StatusCode::UNAUTHORIZED, Code::OtpRequired),
        Error::SignInAgain(_) => (StatusCode::FORBIDDEN, Code::ReauthenticationRequired),
        Error::Forbidden(_) => (StatusCode::FORBIDDEN, Code::Forbidden),
        Error::CrossOrigin => (StatusCode::FORBIDDEN, Code::CrossOrigin),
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
        Error::RateLimited { .. } => (StatusCode::TOO_MANY_REQUESTS, Code::RateLimited),
        Error::Unavailable(_) => (StatusCode::SERVICE_UNAVAILABLE, Code::Unavailable),
        Error::Internal(_) => (StatusCode::INTERNAL_SERVER_ERROR, Code::Internal),
    }
}

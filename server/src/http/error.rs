//! Every way in which a request can fail, and the one mapping from that to a status, a code and a message.

use std::time::Duration;

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use picket_api::error::Code;
use picket_base::error::ErrorReply;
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
        let detail = self.to_string();
        let refusal = |status, code| ErrorReply::new(status, code, &detail);
        let reply = match self {
            Self::SignIn(error) => return error.into_response(),
            Self::Library(error) => reply_to(&error),
            Self::MethodNotAllowed => refusal(StatusCode::METHOD_NOT_ALLOWED, Code::MethodNotAllowed),
            Self::Stalled { .. } => refusal(StatusCode::REQUEST_TIMEOUT, Code::RequestTimeout),
            Self::PreconditionFailed => refusal(StatusCode::PRECONDITION_FAILED, Code::PreconditionFailed),
            Self::RangeNotSatisfiable { length } => {
                refusal(StatusCode::RANGE_NOT_SATISFIABLE, Code::RangeNotSatisfiable)
                    .with_header(header::CONTENT_RANGE, format!("bytes */{length}"))
            }
        };
        reply.into_response()
    }
}

fn reply_to(error: &Error) -> ErrorReply {
    let (status, code) = match error {
        Error::Forbidden(_) => (StatusCode::FORBIDDEN, Code::Forbidden),
        Error::NotFound(_) => (StatusCode::NOT_FOUND, Code::NotFound),
        Error::Conflict(_) => (StatusCode::CONFLICT, Code::Conflict),
        Error::TooLarge(_) => (StatusCode::PAYLOAD_TOO_LARGE, Code::TooLarge),
        Error::UnsupportedType(_) => (StatusCode::UNSUPPORTED_MEDIA_TYPE, Code::UnsupportedType),
        Error::InvalidRequest(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidRequest),
        Error::InvalidImage(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidImage),
        Error::InvalidTag(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidTag),
        Error::InvalidQuery(_) => (StatusCode::UNPROCESSABLE_ENTITY, Code::InvalidQuery),
        Error::Unavailable(cause) => return ErrorReply::unavailable(cause),
        Error::Internal(cause) => return ErrorReply::internal(cause),
    };
    ErrorReply::new(status, code, error)
}

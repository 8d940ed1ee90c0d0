//! axum's extractors, with their plain-text rejections turned into our error shape.

use axum::{
    extract::{FromRequest, FromRequestParts, Request},
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};
use serde::{Serialize, de::DeserializeOwned};

use crate::error::ErrorReply;

pub const MAX_BODY_BYTES: usize = 256 * 1024;

pub struct Json<T>(pub T);
pub struct Form<T>(pub T);
pub struct Query<T>(pub T);
pub struct Path<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Json<T> {
    type Rejection = ErrorReply;

    async fn from_request(request: Request, state: &S) -> Result<Self, ErrorReply> {
        let json = axum::Json::from_request(request, state).await;
        json.map(|json| Self(json.0))
            .map_err(|fault| rejected(fault.status(), without_value(fault.body_text())))
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Form<T> {
    type Rejection = ErrorReply;

    async fn from_request(request: Request, state: &S) -> Result<Self, ErrorReply> {
        let form = axum::Form::from_request(request, state).await;
        form.map(|form| Self(form.0)).map_err(|fault| rejected(fault.status(), fault.body_text()))
    }
}

impl<T: DeserializeOwned, S: Send + Sync> FromRequestParts<S> for Query<T> {
    type Rejection = ErrorReply;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, ErrorReply> {
        let query = axum::extract::Query::try_from_uri(&parts.uri);
        query.map(|query| Self(query.0)).map_err(|fault| rejected(fault.status(), fault.body_text()))
    }
}

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Path<T> {
    type Rejection = ErrorReply;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, ErrorReply> {
        let path = axum::extract::Path::from_request_parts(parts, state).await;
        path.map(|path| Self(path.0)).map_err(|fault| rejected(fault.status(), fault.body_text()))
    }
}

fn rejected(status: StatusCode, detail: String) -> ErrorReply {
    match status {
        StatusCode::PAYLOAD_TOO_LARGE => {
            let detail = format!("The request's body is over the limit of {} KiB", MAX_BODY_BYTES / 1024);
            ErrorReply::new(status, "too_large", detail)
        }
        StatusCode::UNSUPPORTED_MEDIA_TYPE => ErrorReply::new(status, "unsupported_type", detail),
        _ => ErrorReply::new(StatusCode::UNPROCESSABLE_ENTITY, "invalid_request", detail),
    }
}

/// serde quotes a value of the wrong type, which may be a password sent as a number.
fn without_value(detail: String) -> String {
    match (detail.split_once("invalid type: "), detail.rsplit_once(", expected ")) {
        (Some((field, _)), Some((_, expected))) => format!("{field}expected {expected}"),
        _ => detail,
    }
}

//! The middleware that every request passes before it is routed: logging, body limits and security headers.
//! CSRF protection and the rate limits on signing in are in `picket-auth`, and come with `Auth::protect`.
//!
//! These are plain calls. As tower layers, each would box and clone all those within it, for each request.

mod body;
pub mod headers;
mod log;
mod rewrite;

use std::{panic::AssertUnwindSafe, time::Duration};

use anyhow::anyhow;
use axum::{
    Router,
    extract::Request,
    response::{IntoResponse, Response},
};
use futures_util::FutureExt;
use picket_auth::Site;
use picket_library::Error;
use tower::ServiceExt;

use self::headers::DefaultHeaders;
use super::error::HttpError;

pub struct Middleware {
    pub(super) routes: Router,
    pub(super) site: Site,
    pub(super) default_headers: DefaultHeaders,
    pub(super) body_timeout: Duration,
}

impl Middleware {
    pub async fn answer(&self, request: Request) -> Response {
        let mut response = log::log_request(request, |request| self.survive_panics(request)).await;
        self.default_headers.add_to(response.headers_mut());
        response
    }

    async fn survive_panics(&self, request: Request) -> Response {
        let watched = body::watch(self.body_timeout, request, |request| self.route(request));
        let outcome = AssertUnwindSafe(watched).catch_unwind().await;
        outcome.unwrap_or_else(|_| {
            HttpError::from(Error::internal(anyhow!("a handler panicked"))).into_response()
        })
    }

    async fn route(&self, request: Request) -> Response {
        let request = rewrite::canonical_path(request, self.site.base_path());
        let Ok(response) = self.routes.clone().oneshot(request).await;
        response
    }
}

#[cfg(test)]
mod tests {
    use axum::{body::Body, http::StatusCode, routing::get};

    use super::*;
    use crate::http::assets::IndexPage;

    #[tokio::test]
    async fn a_handler_that_panics_gets_a_reply_like_any_other() {
        async fn fail() {
            panic!("on purpose")
        }
        let site = Site::default();
        let middleware = Middleware {
            routes: Router::new().route("/", get(fail)),
            default_headers: DefaultHeaders::new(&IndexPage::load(), &site).unwrap(),
            site,
            body_timeout: Duration::MAX,
        };
        let reply = middleware.answer(Request::new(Body::empty())).await;
        assert_eq!(reply.status(), StatusCode::INTERNAL_SERVER_ERROR);
        assert_eq!(reply.headers()["cache-control"], "no-store");
        assert!(reply.headers().contains_key("x-request-id"));
    }
}

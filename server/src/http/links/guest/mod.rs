//! All that lies under `/s/{token}`: a link's page, and those of the library's routes that a guest can use.

mod open_link;
mod page;
mod password;

use axum::{
    Router, middleware,
    routing::{any, get, post},
};
use picket_library::Error;

use crate::http::{error::HttpError, images, link_context::GUEST_PATH, state::AppState};

pub fn routes(app: &AppState) -> Router {
    let refuse = async || HttpError::from(Error::Forbidden("A link does not allow this".into()));
    let at = |path: &str| [GUEST_PATH, path].concat();
    let guarded = images::routes_for_guests(&at("/api/v1"))
        .route(&at("/api/v1/link"), get(password::link))
        .route(&at("/api/v1/auth/whoami"), get(password::whoami))
        .route(&at("/api/{*rest}"), any(refuse))
        .route(&at("/preview.jpg"), get(page::preview))
        .method_not_allowed_fallback(refuse)
        .route_layer(middleware::from_fn(password::require));
    let all = guarded
        .route(&at("/api/v1/auth/config"), get(password::config))
        .route(&at("/api/v1/auth/login"), post(password::login))
        .route(GUEST_PATH, any(page::serve))
        .route(&at("/{*rest}"), any(page::serve))
        .method_not_allowed_fallback(refuse)
        .route_layer(middleware::from_fn_with_state(app.clone(), open_link::require));
    app.auth.protect_guest_routes(all.with_state(app.clone()))
}

//! All that lies under `/s/{token}`: a link's page, and those of the library's routes that a guest can use.

mod door;
mod page;
mod sign_in;
mod turns;

use axum::{
    Router,
    http::{HeaderMap, header, uri::Authority},
    middleware,
    routing::{any, get, post},
};
use picket_auth::Site;

pub use self::turns::UploadTurns;
use super::{AppState, library};
use crate::{error::Error, library::Link};

/// Where a link's routes are, once the token has been taken out of the path. So no route or metric holds one.
pub const PLACE: &str = "/s/-";

/// What stood in the token's place.
#[derive(Clone, Default)]
pub struct Token(pub String);

pub fn routes(app: &AppState) -> Router {
    let refuse = async || Error::Forbidden("A link does not allow this".into());
    let at = |path: &str| [PLACE, path].concat();
    let guarded = library::routes_for_guests(&at("/api/v1"))
        .route(&at("/api/v1/link"), get(sign_in::link))
        .route(&at("/api/v1/auth/whoami"), get(sign_in::whoami))
        .route(&at("/api/{*rest}"), any(refuse))
        .route(&at("/preview.jpg"), get(page::preview))
        .method_not_allowed_fallback(refuse)
        .route_layer(middleware::from_fn(sign_in::demand_password));
    let all = guarded
        .route(&at("/api/v1/auth/config"), get(sign_in::config))
        .route(&at("/api/v1/auth/login"), post(sign_in::login))
        .route(PLACE, any(page::serve))
        .route(&at("/{*rest}"), any(page::serve))
        .method_not_allowed_fallback(refuse)
        .route_layer(middleware::from_fn_with_state(app.clone(), door::admit));
    app.auth.admit_guests(all.with_state(app.clone()))
}

/// Without `PUBLIC_URL`, it is at the host that the request named.
pub fn address_of(link: &Link, site: &Site, request: &HeaderMap) -> String {
    let host = request.get(header::HOST).and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let named = format!("http://{}", host.as_ref().map_or("localhost", Authority::as_str));
    format!("{}/s/{}", site.url().unwrap_or(&named), link.token)
}

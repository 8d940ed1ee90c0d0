//! Puts the routes and the layers around them together.

mod access;
mod app;
mod body;
mod conditional;
pub mod connections;
mod detached;
mod error;
mod guests;
mod headers;
mod library;
mod log;
mod metrics;
mod openapi;
mod page;
mod probes;
mod rewrite;
mod shares;
mod visit;

use std::sync::Arc;

use axum::{
    Extension, Router,
    body::Bytes,
    extract::{DefaultBodyLimit, Request},
    handler::Handler,
    http::header,
    middleware,
    response::IntoResponse,
};
use picket_auth::{Auth, Secret, Site};
use picket_base::extract;
use tower::ServiceBuilder;
use tower_http::catch_panic::CatchPanicLayer;
use utoipa::OpenApi;
use utoipa_axum::{router::OpenApiRouter, routes};

use self::connections::Timeouts;
use crate::{error::Error, library::Library};

pub struct Settings {
    pub site: Site,
    pub timeouts: Timeouts,
    pub metrics_token: Option<Secret>,
    pub has_links: bool,
}

#[derive(Clone)]
struct AppState {
    library: Arc<Library>,
    auth: Auth,
    site: Arc<Site>,
    index: Arc<app::Index>,
    upload_turns: Arc<guests::UploadTurns>,
    has_links: bool,
}

pub fn router(library: Arc<Library>, auth: &Auth, settings: &Settings) -> anyhow::Result<Router> {
    let site = Arc::new(settings.site.clone());
    let index = Arc::new(app::Index::load());
    let default_headers = Arc::new(headers::DefaultHeaders::new(&index, &site)?);

    let state = AppState {
        library,
        auth: auth.clone(),
        site: site.clone(),
        index,
        upload_turns: Arc::default(),
        has_links: settings.has_links,
    };

    let api =
        OpenApiRouter::new().routes(routes!(get_openapi)).merge(library::routes()).merge(shares::routes());
    let (routes, mut document) = OpenApiRouter::with_openapi(openapi::Base::openapi())
        .nest("/api/v1", api)
        .routes(routes!(probes::ready))
        .with_state(state.clone())
        .split_for_parts();
    let (health, health_document) = OpenApiRouter::new().routes(routes!(probes::health)).split_for_parts();
    document.merge(health_document);
    let document = OpenApiJson(openapi::complete(document, auth, &site).to_string().into());

    let routes = routes.fallback_service(page::serve.with_state(state.clone())).layer(Extension(document));
    let routes = auth.protect(routes.method_not_allowed_fallback(wrong_method));
    let mut routes = health.merge(guests::routes(&state)).merge(routes);
    if let Some(token) = &settings.metrics_token {
        routes = metrics::measure(routes, token);
    }
    let routes = routes.method_not_allowed_fallback(wrong_method);

    // Outermost first. These wrap the router as a whole, since a rewrite must come before routing.
    let layers = ServiceBuilder::new()
        .layer(middleware::from_fn(log::log_request))
        .layer(middleware::map_response_with_state(default_headers, headers::add_defaults))
        .layer(CatchPanicLayer::custom(|_| {
            Error::internal(anyhow::anyhow!("a handler panicked")).into_response()
        }))
        .layer(DefaultBodyLimit::max(extract::MAX_BODY_BYTES))
        .layer(middleware::from_fn_with_state(settings.timeouts.body, body::watch))
        .map_request(move |request: Request| rewrite::canonical_path(request, site.base_path()));
    Ok(Router::new().fallback_service(layers.service(routes)))
}

async fn wrong_method() -> Error {
    Error::MethodNotAllowed
}

#[derive(Clone)]
struct OpenApiJson(Bytes);

/// This document.
#[utoipa::path(get, path = "/openapi.json", tag = "operations", responses((status = OK, body = Object)))]
async fn get_openapi(Extension(OpenApiJson(document)): Extension<OpenApiJson>) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "application/json")], document)
}

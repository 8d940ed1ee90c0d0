//! The HTTP server. This file puts the routes together; `images`, `links`, `web` and `ops` have the handlers.

mod access;
mod assets;
mod callers;
mod conditional;
pub mod connections;
mod error;
mod images;
mod link_context;
mod links;
mod middleware;
mod ops;
mod state;
mod upload_slots;
mod web;

use std::sync::Arc;

use axum::{Extension, body::Bytes, handler::Handler, http::header, response::IntoResponse};
use picket_auth::{Auth, Secret, Site};
use picket_library::Library;
use utoipa::OpenApi;
use utoipa_axum::{router::OpenApiRouter, routes};

pub use self::error::HttpError;
use self::{
    assets::IndexPage,
    connections::Timeouts,
    middleware::{Middleware, headers::DefaultHeaders},
    ops::{health, metrics, openapi},
    state::{AppState, Shared},
    upload_slots::UploadSlots,
};

pub struct Settings {
    pub site: Site,
    pub timeouts: Timeouts,
    pub metrics_token: Option<Secret>,
    pub has_links: bool,
}

pub fn service(library: Library, auth: &Auth, settings: &Settings) -> anyhow::Result<Middleware> {
    let state = AppState(Arc::new(Shared {
        library,
        auth: auth.clone(),
        site: settings.site.clone(),
        index: IndexPage::load(),
        upload_slots: UploadSlots::default(),
        has_links: settings.has_links,
    }));

    let (routes, mut document) = OpenApiRouter::with_openapi(openapi::Base::openapi())
        .merge(images::routes())
        .merge(links::manage::routes())
        .routes(routes!(health::ready))
        .with_state(state.clone())
        .split_for_parts();
    let (health, about_health) = OpenApiRouter::new().routes(routes!(health::health)).split_for_parts();
    let (describing, about_itself) = OpenApiRouter::new().routes(routes!(get_openapi)).split_for_parts();
    document.merge(about_health);
    document.merge(about_itself);
    let document = OpenApiJson(openapi::complete(document, auth, &state.site).to_string().into());

    let routes = routes.merge(describing.layer(Extension(document)));
    let routes = routes.fallback_service(web::page::serve.with_state(state.clone()));
    let routes = auth.protect(routes.method_not_allowed_fallback(wrong_method));
    let mut routes = health.merge(links::guest::routes(&state)).merge(routes);
    if let Some(token) = &settings.metrics_token {
        routes = metrics::measure(routes, token);
    }
    Ok(Middleware {
        // Otherwise axum makes each handler that needs no state into a service anew, for each request.
        routes: routes.method_not_allowed_fallback(wrong_method).with_state(()),
        site: settings.site.clone(),
        default_headers: DefaultHeaders::new(&state.index, &state.site)?,
        body_timeout: settings.timeouts.body,
    })
}

async fn wrong_method() -> HttpError {
    HttpError::MethodNotAllowed
}

#[derive(Clone)]
struct OpenApiJson(Bytes);

/// This document.
#[utoipa::path(get, path = "/api/v1/openapi.json", tag = "operations", responses((status = OK, body = Object)))]
async fn get_openapi(Extension(OpenApiJson(document)): Extension<OpenApiJson>) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "application/json")], document)
}

//! Puts the routes together.

mod access;
mod app;
mod audiences;
mod body;
mod conditional;
pub mod connections;
mod detached;
mod error;
mod front;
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

use std::{ops::Deref, sync::Arc};

use axum::{Extension, body::Bytes, handler::Handler, http::header, response::IntoResponse};
use picket_auth::{Auth, Secret, Site};
use utoipa::OpenApi;
use utoipa_axum::{router::OpenApiRouter, routes};

use self::{connections::Timeouts, front::Front, headers::DefaultHeaders};
use crate::{error::Error, library::Library};

pub struct Settings {
    pub site: Site,
    pub timeouts: Timeouts,
    pub metrics_token: Option<Secret>,
    pub has_links: bool,
}

/// axum clones it several times for each request.
#[derive(Clone)]
struct AppState(Arc<Shared>);

struct Shared {
    library: Arc<Library>,
    auth: Auth,
    site: Site,
    index: app::Index,
    upload_turns: guests::UploadTurns,
    has_links: bool,
}

impl Deref for AppState {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

pub fn front(library: Arc<Library>, auth: &Auth, settings: &Settings) -> anyhow::Result<Front> {
    let state = AppState(Arc::new(Shared {
        library,
        auth: auth.clone(),
        site: settings.site.clone(),
        index: app::Index::load(),
        upload_turns: guests::UploadTurns::default(),
        has_links: settings.has_links,
    }));

    let (routes, mut document) = OpenApiRouter::with_openapi(openapi::Base::openapi())
        .merge(library::routes())
        .merge(shares::routes())
        .routes(routes!(probes::ready))
        .with_state(state.clone())
        .split_for_parts();
    let (health, about_health) = OpenApiRouter::new().routes(routes!(probes::health)).split_for_parts();
    let (describing, about_itself) = OpenApiRouter::new().routes(routes!(get_openapi)).split_for_parts();
    document.merge(about_health);
    document.merge(about_itself);
    let document = OpenApiJson(openapi::complete(document, auth, &state.site).to_string().into());

    let routes = routes.merge(describing.layer(Extension(document)));
    let routes = routes.fallback_service(page::serve.with_state(state.clone()));
    let routes = auth.protect(routes.method_not_allowed_fallback(wrong_method));
    let mut routes = health.merge(guests::routes(&state)).merge(routes);
    if let Some(token) = &settings.metrics_token {
        routes = metrics::measure(routes, token);
    }
    Ok(Front {
        // Or axum makes each handler that needs no state into a service anew, for each request.
        routes: routes.method_not_allowed_fallback(wrong_method).with_state(()),
        site: settings.site.clone(),
        default_headers: DefaultHeaders::new(&state.index, &state.site)?,
        body_timeout: settings.timeouts.body,
    })
}

async fn wrong_method() -> Error {
    Error::MethodNotAllowed
}

#[derive(Clone)]
struct OpenApiJson(Bytes);

/// This document.
#[utoipa::path(get, path = "/api/v1/openapi.json", tag = "operations", responses((status = OK, body = Object)))]
async fn get_openapi(Extension(OpenApiJson(document)): Extension<OpenApiJson>) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "application/json")], document)
}

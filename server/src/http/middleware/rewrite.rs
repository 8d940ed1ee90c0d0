//! Brings a request's path to the form that the router knows, before routing.

use axum::{extract::Request, http::Uri};

use crate::http::link_context::{GUEST_PATH, LinkToken};

/// Where clients of other servers expect the auth routes.
const AUTH_ALIASES: [&str; 3] = ["/auth/", "/api/auth/", "/v1/auth/"];

/// Proxies differ on whether they pass the sub-path on, so both are taken.
pub fn canonical_path(mut request: Request, base_path: &str) -> Request {
    let path = request.uri().path();
    let local = match path.strip_prefix(base_path) {
        Some("") => "/",
        Some(rest) if rest.starts_with('/') => rest,
        _ => path,
    };
    let link = local.strip_prefix("/s/").map(|rest| rest.split_at(rest.find('/').unwrap_or(rest.len())));
    let canonical = match (link, AUTH_ALIASES.iter().find_map(|alias| local.strip_prefix(alias))) {
        (Some((_, "/")), _) => GUEST_PATH.to_owned(),
        (Some((_, rest)), _) => [GUEST_PATH, rest].concat(),
        (None, Some(route)) => format!("/api/v1/auth/{route}"),
        (None, None) if local == path => return request,
        (None, None) => local.to_owned(),
    };
    if let Some(token) = link.map(|(token, _)| LinkToken(token.to_owned())) {
        request.extensions_mut().insert(token);
    }
    let query = request.uri().query().map(|query| format!("?{query}")).unwrap_or_default();
    if let Ok(uri) = Uri::try_from(canonical + &query) {
        *request.uri_mut() = uri;
    }
    request
}

//! The app's one page, with what the server can tell it in advance.

use axum::{
    extract::State,
    http::{StatusCode, header, request::Parts},
    response::{Html, IntoResponse, Response},
};
use sha2::{Digest, Sha256};

use super::first_rows::FirstRows;
use crate::http::{assets, conditional::is_unchanged, error::Result, state::AppState};

/// Whom the page is for.
pub struct PageFor<'a> {
    /// What its addresses begin with.
    pub base_path: &'a str,
    /// HTML to add to its head.
    pub head: &'a str,
    /// The gallery's title. Without one, the page has no pictures.
    pub title: Option<&'a str>,
}

pub async fn serve(State(app): State<AppState>, mut request: Parts) -> Result<Response> {
    let head = if app.has_links { "" } else { r#"<meta name="picket-without-links">"# };
    let page_for = PageFor { base_path: app.site.base_path(), head, title: Some("All pictures") };
    let path = request.uri.path().to_owned();
    file_or_page(&app, &mut request, &path, page_for).await
}

/// A file of the app, or else the page, whose router knows the path or says that it does not.
pub async fn file_or_page(
    app: &AppState,
    request: &mut Parts,
    path: &str,
    page_for: PageFor<'_>,
) -> Result<Response> {
    if let Some(file) = assets::file_at(&request.method, path, &request.headers)? {
        return Ok(file);
    }
    let rows = match page_for.title {
        Some(title) => FirstRows::of(app, request, path, title).await,
        None => None,
    };
    let Some(FirstRows { html, css }) = rows else {
        let page = app.index.under(page_for.base_path, page_for.head, "");
        return Ok(([(header::CACHE_CONTROL, "no-cache")], Html(page)).into_response());
    };
    let page = app.index.under(page_for.base_path, &format!("{}<style>{css}</style>", page_for.head), &html);
    let etag = format!("\"{}\"", hex::encode(&Sha256::digest(&page)[..16]));
    // As for a thumbnail: no shared cache may keep it, and a browser must ask before it reuses it.
    let headers = [
        (header::CACHE_CONTROL, "private, no-cache"),
        (header::VARY, "Cookie, Authorization"),
        (header::ETAG, &etag),
        (header::CONTENT_SECURITY_POLICY, &app.index.content_security_policy(Some(&css))),
    ];
    Ok(match is_unchanged(&request.headers, &etag)? {
        true => (StatusCode::NOT_MODIFIED, headers).into_response(),
        false => (headers, Html(page)).into_response(),
    })
}

//! A link's page, with the tags from which chat apps make a preview.

use axum::{
    Extension,
    extract::State,
    http::{HeaderMap, header, request::Parts},
    response::{IntoResponse, Response},
};
use quick_xml::escape::escape;

use super::{PLACE, address_of, sign_in::has_pass};
use crate::{
    error::Result,
    http::{
        AppState,
        page::{PageFor, file_or_page},
        visit::Visit,
    },
};

pub async fn serve(
    State(state): State<AppState>,
    Extension(visit): Extension<Visit>,
    mut request: Parts,
) -> Result<Response> {
    let path = request.uri.path().strip_prefix(PLACE).unwrap_or_default().to_owned();
    let title = has_pass(&visit.link, &request.headers).then(|| title(&visit));
    let page_for = PageFor { base_path: &visit.path, head: &head(&state, &visit, &request.headers), title };
    file_or_page(&state, &mut request, &path, page_for).await
}

fn title(visit: &Visit) -> &str {
    visit.link.terms.title.as_deref().unwrap_or("Shared pictures")
}

fn head(state: &AppState, visit: &Visit, request: &HeaderMap) -> String {
    let mut head =
        String::from(r#"<meta name="picket-guest"><meta name="robots" content="noindex, nofollow">"#);
    if visit.link.terms.password_hash.is_none() {
        let address = address_of(&visit.link, &state.site, request);
        for (name, content) in [
            ("type", "website"),
            ("title", title(visit)),
            ("url", &address),
            ("image", &format!("{address}/preview.jpg")),
            ("image:type", "image/jpeg"),
        ] {
            head += &format!(r#"<meta property="og:{name}" content="{}">"#, escape(content));
        }
        head += r#"<meta name="twitter:card" content="summary_large_image">"#;
    }
    head
}

pub async fn preview(State(app): State<AppState>, Extension(visit): Extension<Visit>) -> Result<Response> {
    Ok(([(header::CONTENT_TYPE, "image/jpeg")], app.library.cover(&visit.access).await?).into_response())
}

//! A link's page, with the tags from which chat apps make a preview.

use axum::{
    Extension,
    extract::State,
    http::{HeaderMap, header, request::Parts},
    response::{IntoResponse, Response},
};
use quick_xml::escape::escape;

use super::password::is_unlocked;
use crate::http::{
    error::Result,
    link_context::{GUEST_PATH, LinkContext, address_of},
    state::AppState,
    web::page::{PageFor, file_or_page},
};

pub async fn serve(
    State(state): State<AppState>,
    Extension(context): Extension<LinkContext>,
    mut request: Parts,
) -> Result<Response> {
    let path = request.uri.path().strip_prefix(GUEST_PATH).unwrap_or_default().to_owned();
    let title = is_unlocked(&context.link, &request.headers).then(|| title(&context));
    let page_for =
        PageFor { base_path: &context.path, head: &head(&state, &context, &request.headers), title };
    file_or_page(&state, &mut request, &path, page_for).await
}

fn title(context: &LinkContext) -> &str {
    context.link.settings.title.as_deref().unwrap_or("Shared pictures")
}

fn head(state: &AppState, context: &LinkContext, request: &HeaderMap) -> String {
    let mut head =
        String::from(r#"<meta name="picket-guest"><meta name="robots" content="noindex, nofollow">"#);
    if context.link.settings.password_hash.is_none() {
        let address = address_of(&context.link, &state.site, request);
        for (name, content) in [
            ("type", "website"),
            ("title", title(context)),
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

pub async fn preview(
    State(app): State<AppState>,
    Extension(context): Extension<LinkContext>,
) -> Result<Response> {
    Ok(([(header::CONTENT_TYPE, "image/jpeg")], app.library.downloads.cover(&context.access).await?)
        .into_response())
}

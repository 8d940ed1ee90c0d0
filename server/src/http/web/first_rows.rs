//! The gallery's first pictures, as HTML for the page itself, so that they need not wait for the app.
//! `style/first-rows.css` puts each where the app then does.

use std::{fmt::Write, time::Duration};

use axum::{extract::FromRequestParts, http::request::Parts};
use base64::{Engine, prelude::BASE64_STANDARD};
use futures_util::{TryStreamExt, future::join_all};
use picket_api::{
    auth::need,
    library::{Image, ImagePage, Sort},
};
use picket_auth::OrMedia;
use picket_library::{Access, Paging, Result};
use picket_media::ThumbnailSize;
use picket_query::Query;
use quick_xml::escape::escape;

use crate::http::{callers::AllowedOrGuest, images::json, state::AppState};

/// Enough for a large screen.
const PICTURES: u32 = 48;
/// Enough for a phone, which fetches no more until the app has come.
const NEAR: usize = 16;
/// So many thumbnails are embedded in the page, so that a repeat visit needs no request for them.
const INLINE: usize = 2;
const MAX_INLINE_BYTES: u64 = 64 * 1024;
/// The page does not wait for a library that is slow. The app can say what is wrong.
const TIMEOUT: Duration = Duration::from_millis(750);

#[derive(Default)]
pub struct FirstRows {
    pub html: String,
    /// For a `<style>`, since the policy allows no such attribute.
    pub css: String,
}

impl FirstRows {
    /// `None` for any page but the plain gallery, and for whoever the app may show another one.
    pub async fn of(app: &AppState, request: &mut Parts, path: &str, title: &str) -> Option<Self> {
        let mut names = url::form_urlencoded::parse(request.uri.query().unwrap_or_default().as_bytes());
        if !matches!(path, "" | "/") || names.any(|(name, _)| name == "q" || name == "sort") {
            return None;
        }
        let make = async {
            let AllowedOrGuest { access, base, by } =
                AllowedOrGuest::<need::Read>::from_request_parts(request, app).await.ok()?;
            if by.as_ref().is_some_and(|by| by.user().is_none()) {
                // A media cookie means that a tab may be signed in with a token, so do not render the visitor's gallery.
                let media =
                    AllowedOrGuest::<OrMedia<need::Read>>::from_request_parts(request, app).await.ok()?;
                media.by.filter(|by| by.user().is_none())?;
            }
            let (sort, link_end) =
                if by.is_some() { (Sort::Taken, "") } else { (Sort::TakenOldest, "?sort=taken-oldest") };
            let paging = Paging { limit: PICTURES, ..Paging::default() };
            let page = json::page(
                &base,
                app.library.search.list(&access, &Query::default(), sort, paging).await.ok()?,
            );
            let inline =
                join_all(page.items.iter().take(INLINE).map(|image| as_data_url(app, &access, image))).await;
            let inline = Vec::from_iter(inline.into_iter().map(|url| url.ok().flatten()));
            let kind = if by.is_some() { "" } else { " shared" };
            (!page.items.is_empty()).then(|| Self::draw(&page, &inline, title, kind, link_end))
        };
        tokio::time::timeout(TIMEOUT, make).await.ok()?
    }

    fn draw(page: &ImagePage, inline: &[Option<String>], title: &str, kind: &str, link_end: &str) -> Self {
        let (mut rows, mut place) = (Self::default(), 0);
        rows.html = format!(
            r#"<div id="first-rows" class="gallery"><div class="gallery-head{kind}"><h1>{}</h1></div><div class="grid">"#,
            escape(title)
        );
        for month in page.items.chunk_by(|one, next| one.day().month() == next.day().month()) {
            rows.open("month", place, &month[0].day().month().in_words());
            for day in month.chunk_by(|one, next| one.day() == next.day()) {
                rows.open("day", place, &day[0].day().in_words());
                for image in day {
                    rows.add(image, place, inline.get(place).and_then(Option::as_deref), link_end);
                    place += 1;
                }
                rows.html += "</div></div>";
            }
            rows.html += "</div></div>";
        }
        rows.html += "</div></div>";
        rows
    }

    fn open(&mut self, kind: &str, place: usize, heading: &str) {
        _ = write!(self.html, r#"<div class="{kind}{}"><h2>{heading}</h2><div>"#, distance_class(place));
    }

    fn add(&mut self, image: &Image, place: usize, inline: Option<&str>, link_end: &str) {
        let Image { id, filename, thumbnail_url, .. } = image;
        let loading = if place < NEAR / 2 { "eager" } else { "lazy" };
        _ = write!(
            self.html,
            r#"<a id="first-{id}" class="face{}" href="images/{id}{link_end}"><img loading="{loading}" alt="{}" src="{}"></a>"#,
            distance_class(place),
            escape(filename),
            escape(inline.unwrap_or(thumbnail_url)),
        );
        _ = write!(
            self.css,
            "#first-{id}{{--shape:{};--placeholder:{}}}",
            image.tile_shape(),
            image.placeholder()
        );
    }
}

fn distance_class(place: usize) -> &'static str {
    if place < NEAR { "" } else { " far" }
}

async fn as_data_url(app: &AppState, access: &Access, image: &Image) -> Result<Option<String>> {
    let thumbnail = app.library.downloads.thumbnail(access, &image.id, ThumbnailSize::Small).await?;
    if thumbnail.length() > MAX_INLINE_BYTES {
        return Ok(None);
    }
    let mime_type = thumbnail.mime_type;
    let chunks: Vec<_> = thumbnail.stream_all().try_collect().await?;
    Ok(Some(format!("data:{mime_type};base64,{}", BASE64_STANDARD.encode(chunks.concat()))))
}

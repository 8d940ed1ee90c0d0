//! A link as the API's JSON, and as an entry in the audit log.

use axum::http::HeaderMap;
use chrono::DateTime;
use picket_api::sharing::{Share, ShareState};
use picket_base::qr;
use picket_library::{Access, Error, Link, Result};

use crate::http::{link_context::address_of, state::AppState};

pub async fn share(
    app: &AppState,
    link: &Link,
    maker: Option<&Access>,
    request: &HeaderMap,
) -> Result<Share> {
    let settings = link.settings.clone();
    let state = match maker {
        None => ShareState::Orphaned,
        Some(_) if link.has_expired() => ShareState::Expired,
        Some(_) if settings.is_paused => ShareState::Paused,
        Some(_) => ShareState::Open,
    };
    let shows = app.library.links.count_shown(link, maker).await?;
    Ok(Share {
        id: link.id.clone(),
        url: address_of(link, &app.site, request),
        qr_code: None,
        title: settings.title,
        q: settings.search,
        live: settings.is_live,
        state,
        shows,
        made_by: settings.maker.name,
        created_at: link.created_at,
        expires_at: settings.expires_at,
        last_opened_at: link.last_opened_at,
        has_password: settings.password_hash.is_some(),
        allow_download: settings.allows_download,
        upload_tags: settings.upload_tags,
        uploads_are_private: settings.uploads_are_private,
        max_uploads: settings.max_uploads,
        max_upload_bytes: settings.max_upload_bytes,
        uploads: link.uploads,
        uploaded_bytes: link.uploaded_bytes,
        version: link.version(),
    })
}

pub fn with_qr_code(share: Share) -> Result<Share> {
    Ok(Share { qr_code: Some(qr::data_url(&share.url).map_err(Error::internal)?), ..share })
}

/// By its id, and never its token.
pub fn in_words(Link { id, settings, .. }: &Link) -> String {
    let end = settings.expires_at.and_then(DateTime::from_timestamp_millis);
    let mut words = format!(
        "Link {id}{}: ",
        settings.title.as_ref().map(|title| format!(" “{title}”")).unwrap_or_default()
    );
    words += &end.map_or("for ever".into(), |end| format!("until {}", end.date_naive()));
    for (holds, word) in [
        (settings.is_live, ", live"),
        (settings.password_hash.is_some(), ", password"),
        (settings.allows_download, ", downloads"),
        (!settings.upload_tags.is_empty(), ", uploads"),
        (settings.is_paused, ", paused"),
    ] {
        words += if holds { word } else { "" };
    }
    words
}

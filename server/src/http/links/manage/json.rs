//! A link as it goes on the wire, and in the audit log.

use axum::http::HeaderMap;
use chrono::DateTime;
use picket_api::sharing::{Share, ShareState, Shown};
use picket_base::qr;

use crate::{
    error::{Error, Result},
    http::{AppState, guests::address_of},
    library::{Access, Link},
};

pub async fn share(
    app: &AppState,
    link: &Link,
    maker: Option<&Access>,
    request: &HeaderMap,
) -> Result<Share> {
    let terms = link.terms.clone();
    let state = match maker {
        None => ShareState::Orphaned,
        Some(_) if link.has_expired() => ShareState::Expired,
        Some(_) if terms.is_paused => ShareState::Paused,
        Some(_) => ShareState::Open,
    };
    let shows = match maker {
        Some(maker) => app.library.shown_by(link, maker).await?,
        None => Shown::default(),
    };
    Ok(Share {
        id: link.id.clone(),
        url: address_of(link, &app.site, request),
        qr_code: None,
        title: terms.title,
        q: terms.search,
        live: terms.is_live,
        state,
        shows,
        made_by: terms.maker.name,
        created_at: link.created_at,
        expires_at: terms.expires_at,
        last_opened_at: link.last_opened_at,
        has_password: terms.password_hash.is_some(),
        allow_download: terms.allows_download,
        upload_tags: terms.upload_tags,
        uploads_are_private: terms.uploads_are_private,
        max_uploads: terms.max_uploads,
        max_upload_bytes: terms.max_upload_bytes,
        uploads: link.uploads,
        uploaded_bytes: link.uploaded_bytes,
        version: link.version(),
    })
}

pub fn with_qr_code(share: Share) -> Result<Share> {
    Ok(Share { qr_code: Some(qr::data_url(&share.url).map_err(Error::internal)?), ..share })
}

/// By its id, and never its token.
pub fn in_words(Link { id, terms, .. }: &Link) -> String {
    let end = terms.expires_at.and_then(DateTime::from_timestamp_millis);
    let mut words =
        format!("Link {id}{}: ", terms.title.as_ref().map(|title| format!(" “{title}”")).unwrap_or_default());
    words += &end.map_or("for ever".into(), |end| format!("until {}", end.date_naive()));
    for (holds, word) in [
        (terms.is_live, ", live"),
        (terms.password_hash.is_some(), ", password"),
        (terms.allows_download, ", downloads"),
        (!terms.upload_tags.is_empty(), ", uploads"),
        (terms.is_paused, ", paused"),
    ] {
        words += if holds { word } else { "" };
    }
    words
}

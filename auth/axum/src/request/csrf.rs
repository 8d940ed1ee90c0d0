//! CSRF protection: refuses writes and WebSockets that another site had a browser send.

use axum::http::{HeaderMap, Method, header};

use super::authorization::Authorization;
use crate::{
    error::{Error, Result},
    site::Site,
};

/// Refuses a cross-site write or WebSocket. Browsers attach cookies and Basic credentials by themselves, but never a
/// bearer token, so a request with one is exempt. So is one with neither `Sec-Fetch-Site` nor `Origin`, which no
/// browser sent.
pub fn check(method: &Method, headers: &HeaderMap, site: &Site) -> Result<()> {
    // A WebSocket begins as a GET, and then lets the page that opened it read and write, whichever site that is.
    let only_reads = method.is_safe() && !headers.contains_key(header::UPGRADE);
    if only_reads || Authorization::of(headers).is_bearer() {
        return Ok(());
    }
    let text = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or("unreadable"));
    let (origin, host) = (text("origin"), text("host").unwrap_or_default());
    let allowed = match (text("sec-fetch-site"), origin) {
        // This header is right whatever a proxy did to `Host`. Browsers send it only over https and on localhost.
        (Some(relation), _) => matches!(relation, "same-origin" | "none"),
        (None, Some(origin)) => {
            let names_host =
                origin.split_once("://").is_some_and(|(_, name)| name.eq_ignore_ascii_case(host));
            // Under https, the plain-HTTP twin of our own host is another site.
            site.origin().as_deref() == Some(origin) || names_host && !site.is_https()
        }
        (None, None) => true,
    };
    if allowed {
        return Ok(());
    }
    let expected = site.origin().unwrap_or_else(|| format!("http://{host}"));
    tracing::warn!(
        origin,
        expected,
        "refused a write or a WebSocket from another site; if that site is yours, set PUBLIC_URL to it"
    );
    Err(Error::CrossOrigin)
}

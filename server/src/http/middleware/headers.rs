//! The security headers on every reply.

use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use picket_auth::Site;

use crate::http::assets::IndexPage;

pub struct DefaultHeaders(Vec<(HeaderName, HeaderValue)>);

impl DefaultHeaders {
    pub fn new(index: &IndexPage, site: &Site) -> anyhow::Result<Self> {
        let fixed = [
            ("x-content-type-options", "nosniff"),
            ("x-frame-options", "DENY"),
            // Under `no-referrer`, browsers send `Origin: null` with our own forms.
            ("referrer-policy", "same-origin"),
            ("cross-origin-opener-policy", "same-origin"),
            ("permissions-policy", "camera=(), microphone=(), geolocation=()"),
            ("cache-control", "no-store"),
        ];
        let mut headers = Vec::from(
            fixed.map(|(name, value)| (HeaderName::from_static(name), HeaderValue::from_static(value))),
        );
        headers.push((header::CONTENT_SECURITY_POLICY, index.content_security_policy(None).try_into()?));
        if site.is_https() {
            headers.push((header::STRICT_TRANSPORT_SECURITY, HeaderValue::from_static("max-age=31536000")));
        }
        Ok(Self(headers))
    }

    /// A handler's own choice stands.
    pub fn add_to(&self, reply: &mut HeaderMap) {
        reply.reserve(self.0.len());
        for (name, value) in &self.0 {
            reply.entry(name).or_insert_with(|| value.clone());
        }
    }
}

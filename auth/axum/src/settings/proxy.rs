//! Reads and checks the settings of the `proxy` mode.

use axum::http::HeaderName;
use picket_auth_types::auth::Secret;
use picket_base::settings::Read;
use url::Url;

use super::{reader::Reader, table::*};
use crate::users::{ExternalProvider, PROXY_ISSUER};

#[derive(Clone)]
pub struct ProxySettings {
    pub user_header: HeaderName,
    pub email_header: HeaderName,
    pub groups_header: HeaderName,
    /// Any one of these ends a group's name.
    pub group_separators: Vec<char>,
    pub secret: Option<Secret>,
    pub logout_url: Option<String>,
    pub external_provider: ExternalProvider,
}

/// Reads the proxy settings. Returns `None` if a problem was reported.
pub fn proxy_settings(reader: &mut Reader) -> Option<ProxySettings> {
    let trusted = reader.given(TRUSTED_PROXIES).unwrap_or_default();
    if trusted.trim_matches([' ', ',']).is_empty() {
        let fault = "is not set, and the proxy mode believes only a connection that comes from one. Set it to the \
                     proxy's address.";
        reader.problem(TRUSTED_PROXIES, fault);
    }
    let secret = reader.bearer_token(PROXY_SECRET).map(Secret::from);
    if secret.is_none() && trusted.split(',').any(|network| network.trim().ends_with("/0")) {
        let fault =
            "holds every address, so anyone could say who they are. Name the proxy, or set PROXY_SECRET.";
        reader.problem(TRUSTED_PROXIES, fault);
    }
    let [user_header, email_header, groups_header] = [
        (PROXY_USER_HEADER, "Remote-User"),
        (PROXY_EMAIL_HEADER, "Remote-Email"),
        (PROXY_GROUPS_HEADER, "Remote-Groups"),
    ]
    .map(|(setting, default)| {
        reader.default_to(setting, default);
        reader.parse::<HeaderName>(setting, "the name of a header")
    });
    let separator =
        reader.parse_with(PROXY_GROUPS_SEPARATOR, "one punctuation mark, such as , or |", |text| {
            text.parse().ok().filter(char::is_ascii_punctuation)
        });
    // The app navigates to it, so it must not be a `javascript:` URL.
    let is_web = |text: &&str| {
        text.starts_with('/') || Url::parse(text).is_ok_and(|url| matches!(url.scheme(), "http" | "https"))
    };
    let logout_url = reader.parse_with(PROXY_LOGOUT_URL, "a URL, or a path that begins with /", |text| {
        Some(text).filter(is_web).map(str::to_owned)
    });
    let external_provider = ExternalProvider {
        issuer: PROXY_ISSUER.to_owned(),
        groups_claim: groups_header.as_ref().map(HeaderName::to_string).unwrap_or_default(),
        group_roles: reader.group_roles(PROXY_GROUP_ROLES),
        requires_role: reader.flag_or(PROXY_REQUIRE_ROLE, false),
    };
    Some(ProxySettings {
        user_header: user_header?,
        email_header: email_header?,
        groups_header: groups_header?,
        group_separators: separator.map_or(vec![',', ';', '|'], |separator| vec![separator]),
        secret,
        logout_url,
        external_provider,
    })
}

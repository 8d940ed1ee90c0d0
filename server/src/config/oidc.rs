//! Reads and checks the OIDC settings.

use openidconnect::{Audience, AuthType, ClientId, IssuerUrl, Scope};

use super::{Reader, settings::*};
use crate::auth::settings::OidcSettings;

/// `None` when a problem has been reported.
pub fn oidc_settings(reader: &mut Reader) -> Option<OidcSettings> {
    reader.required(
        OIDC_ISSUER,
        "Set it to the `issuer` in your provider's /.well-known/openid-configuration.",
    );
    let is_web = |issuer: &IssuerUrl| matches!(issuer.url().scheme(), "http" | "https");
    let issuer =
        reader.parse_with(OIDC_ISSUER, "a URL", |text| IssuerUrl::new(text.to_owned()).ok().filter(is_web));
    let client_id = ClientId::new(
        reader.required(OIDC_CLIENT_ID, "Register Picket at your provider, and set it to the client's id."),
    );
    let client_auth =
        reader.parse_with(OIDC_CLIENT_AUTH, "client_secret_basic or client_secret_post", |text| match text {
            "client_secret_basic" => Some(AuthType::BasicAuth),
            "client_secret_post" => Some(AuthType::RequestBody),
            _ => None,
        });
    let certificates = |path: &str| {
        reqwest::Certificate::from_pem_bundle(&std::fs::read(path).ok()?)
            .ok()
            .filter(|found| !found.is_empty())
    };
    let extra_roots = reader.parse_with(OIDC_CA_FILE, "a readable file of PEM certificates", certificates);
    // From the right, since a group from LDAP has `=` in its name.
    let group_roles =
        reader.list(OIDC_GROUP_ROLES, "pairs such as photo-admins=admin,family=viewer", |pair| {
            let (group, role) = pair.rsplit_once('=')?;
            Some((group.trim().to_owned(), role.trim().to_lowercase()))
                .filter(|(group, role)| !group.is_empty() && !role.is_empty())
        });
    let scopes = |text: String| {
        let names = text.split([' ', ',']).filter(|name| !name.is_empty() && *name != "openid");
        names.map(|name| Scope::new(name.to_owned())).collect()
    };
    Some(OidcSettings {
        client_secret: reader.secret(OIDC_CLIENT_SECRET),
        device_client_id: reader.text(OIDC_DEVICE_CLIENT_ID).map_or_else(|| client_id.clone(), ClientId::new),
        scopes: reader.text(OIDC_SCOPES).map(scopes),
        audience: reader.text(OIDC_AUDIENCE),
        extra_audiences: reader
            .list(OIDC_EXTRA_AUDIENCES, "a list", |name| Some(Audience::new(name.to_owned()))),
        extra_roots: extra_roots.unwrap_or_default(),
        groups_claim: reader.text(OIDC_GROUPS_CLAIM).unwrap_or_default(),
        issuer: issuer?,
        client_auth: client_auth?,
        client_id,
        group_roles,
    })
}

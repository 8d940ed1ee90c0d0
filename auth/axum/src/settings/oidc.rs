//! Reads and checks the OIDC settings.

use openidconnect::{Audience, AuthType, ClientId, IssuerUrl, Scope};
use picket_auth_types::auth::Secret;
use picket_base::settings::Read;

use super::{reader::Reader, table::*};
use crate::{oidc_client::certificates::ExtraCertificates, users::ExternalProvider};

#[derive(Clone)]
pub struct OidcSettings {
    pub issuer: IssuerUrl,
    pub client_id: ClientId,
    pub client_secret: Option<Secret>,
    pub client_auth: AuthType,
    /// The public client that the device flow uses.
    pub device_client_id: ClientId,
    pub scopes: Option<Vec<Scope>>,
    /// What an access token must be addressed to. Without it, none is accepted.
    pub audience: Option<String>,
    /// What an ID token may be addressed to besides the client.
    pub extra_audiences: Vec<Audience>,
    /// Whether to accept a token that is addressed to one of our clients, though nothing marks it as an access token.
    pub accepts_untyped_tokens: bool,
    pub extra_certificates: ExtraCertificates,
    pub external_provider: ExternalProvider,
}

/// Reads the OIDC settings. Returns `None` if a problem was reported.
pub fn oidc_settings(reader: &mut Reader) -> Option<OidcSettings> {
    reader.default_to(OIDC_CLIENT_AUTH, "client_secret_basic");
    reader.default_to(OIDC_GROUPS_CLAIM, "groups");
    reader.required(
        OIDC_ISSUER,
        "Set it to the `issuer` in your provider's /.well-known/openid-configuration.",
    );
    let is_web = |issuer: &IssuerUrl| matches!(issuer.url().scheme(), "http" | "https");
    let issuer =
        reader.parse_with(OIDC_ISSUER, "a URL", |text| IssuerUrl::new(text.to_owned()).ok().filter(is_web));
    let client_id = ClientId::new(
        reader.required(OIDC_CLIENT_ID, "Register the app at your provider, and set it to the client's id."),
    );
    let client_auth =
        reader.parse_with(OIDC_CLIENT_AUTH, "client_secret_basic or client_secret_post", |text| match text {
            "client_secret_basic" => Some(AuthType::BasicAuth),
            "client_secret_post" => Some(AuthType::RequestBody),
            _ => None,
        });
    let extra_certificates =
        reader.parse_with(OIDC_CA_FILE, "a readable file of PEM certificates", ExtraCertificates::read);
    let external_provider = ExternalProvider {
        issuer: issuer.as_ref().map(|issuer| issuer.to_string()).unwrap_or_default(),
        groups_claim: reader.text(OIDC_GROUPS_CLAIM).unwrap_or_default(),
        group_roles: reader.group_roles(OIDC_GROUP_ROLES),
        requires_role: reader.flag_or(OIDC_REQUIRE_ROLE, false),
    };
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
        accepts_untyped_tokens: reader.flag_or(OIDC_ACCEPT_UNTYPED_TOKENS, false),
        extra_certificates: extra_certificates.unwrap_or_default(),
        issuer: issuer?,
        client_auth: client_auth?,
        client_id,
        external_provider,
    })
}
